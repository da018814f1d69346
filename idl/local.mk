# The IDL, the back end that maps it to C, and libdais.

idldir = $(datadir)/idl/daisd
dist_idl_DATA = idl/dais.idl idl/TimeBase.idl idl/DAFIdentifiers.idl idl/DAFDescriptions.idl \
	idl/DAFQuery.idl idl/DAISCommon.idl idl/DAISBrowse.idl idl/DAISSession.idl idl/DAISItem.idl \
	idl/DAISGroup.idl idl/DAISDataAccess.idl idl/DAISEvents.idl idl/DAISAlarms.idl \
	idl/DAISServer.idl idl/Daisd.idl

backenddir = $(pkgdatadir)/idl/cbinding
dist_backend_DATA = scripts/idl/cbinding/__init__.py scripts/idl/cbinding/schema.py \
	scripts/idl/cbinding/header.py scripts/idl/cbinding/calls.py scripts/idl/cbinding/cdr.py

c_binding = PYTHONDONTWRITEBYTECODE=1 $(OMNIIDL) -p $(srcdir)/scripts/idl -b cbinding

include/dais/dais.h: $(dist_idl_DATA) $(dist_backend_DATA)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(c_binding) -C $(@D) $(srcdir)/idl/dais.idl
include/dais/dais-calls.c include/dais/dais-cdr.cc: include/dais/dais.h ;

BUILT_SOURCES += include/dais/dais.h
CLEANFILES += include/dais/dais.h include/dais/dais-calls.c include/dais/dais-cdr.cc

daisincludedir = $(includedir)/dais
daisinclude_HEADERS = include/dais/corba.h include/dais/binding.h include/dais/cdr.hh
nodist_daisinclude_HEADERS = include/dais/dais.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = dais.pc

# The two programs have the binding linked in, so they run from the build folder.
noinst_LTLIBRARIES = libbinding.la
libbinding_la_SOURCES = src/orb/runtime.hh src/orb/memory.c src/orb/cdr.cc src/orb/client.cc \
	src/orb/servant.cc src/orb/orb.cc
nodist_libbinding_la_SOURCES = include/dais/dais-calls.c include/dais/dais-cdr.cc
libbinding_la_LIBADD = $(ORB_LIBS) $(GLIB_LIBS)

lib_LTLIBRARIES = libdais.la
libdais_la_SOURCES =
nodist_EXTRA_libdais_la_SOURCES = link-as-cxx.cc
libdais_la_LIBADD = libbinding.la
libdais_la_LDFLAGS = $(AM_LDFLAGS) -version-info $(LIBDAIS_ABI)
