# The test programs. scripts/test builds them, and pytest runs their cases.

EXTRA_DIST += tests/data tests/combat tests/binding/probe.idl $(wildcard $(srcdir)/tests/*.py) \
	tests/faults/preload.c $(wildcard $(srcdir)/tests/faults/*.py)

check_PROGRAMS += tests/unit-tests
tests_unit_tests_SOURCES = tests/unit/unit.h tests/unit/main.c tests/unit/values.c \
	tests/unit/model.c tests/unit/groups.c tests/unit/machine.c tests/unit/xpath.c
tests_unit_tests_LDADD = $(server_libs)

binding/probe.h: tests/binding/probe.idl $(dist_backend_DATA)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(c_binding) -C $(@D) $< && $(OMNIIDL) -bcxx -C $(@D) $<
binding/probe.hh binding/probeSK.cc binding/probe-calls.c binding/probe-cdr.cc: binding/probe.h ;
CLEANFILES += binding/probe*

check_PROGRAMS += tests/binding-tests
tests_binding_tests_SOURCES = tests/binding/sides.h tests/binding/main.cc tests/binding/servant.c
nodist_tests_binding_tests_SOURCES = binding/probeSK.cc binding/probe-calls.c binding/probe-cdr.cc
tests_binding_tests_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests
tests_binding_tests_CXXFLAGS = $(AM_CXXFLAGS) $(foreign_code)
tests_binding_tests_LDADD = $(base_libs)
$(tests_binding_tests_OBJECTS): binding/probe.h

# omniORB's own C++ stubs for the same IDL: the outside client.
foreign_code = -Wno-unused-variable -Wno-deprecated-copy -Wno-extra -Wno-maybe-uninitialized

omni/dais.hh: $(dist_idl_DATA)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(OMNIIDL) -bcxx -Wbinline -C $(@D) $(srcdir)/idl/dais.idl
omni/daisSK.cc: omni/dais.hh ;
CLEANFILES += omni/dais.hh omni/daisSK.cc

EXTRA_LIBRARIES = libharness.a
libharness_a_SOURCES = tests/omni/harness.hh tests/omni/harness.cc
nodist_libharness_a_SOURCES = omni/daisSK.cc
libharness_a_CXXFLAGS = $(AM_CXXFLAGS) $(foreign_code)
harness_libs = libharness.a $(ORB_LIBS) $(GLIB_LIBS)

EXTRA_PROGRAMS += tests/omni-tests
tests_omni_tests_SOURCES = tests/omni/main.cc tests/omni/sessions.cc tests/omni/browse.cc \
	tests/omni/simple_io.cc tests/omni/groups.cc tests/omni/callbacks.cc tests/omni/stress.cc \
	tests/omni/events.hh tests/omni/alarms.cc tests/omni/subscriptions.cc tests/omni/daf.cc \
	tests/omni/imports.hh tests/omni/admin.cc
tests_omni_tests_CXXFLAGS = $(libharness_a_CXXFLAGS)
tests_omni_tests_LDADD = $(harness_libs)
$(libharness_a_OBJECTS) $(tests_omni_tests_OBJECTS): omni/dais.hh
# These are long and only wait for the server, so compiling is most of their time.
$(tests_omni_tests_OBJECTS): override CXXFLAGS += -O0

CLEANFILES += $(EXTRA_PROGRAMS) $(EXTRA_LIBRARIES)
