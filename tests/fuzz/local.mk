# The fuzz targets, which scripts/fuzz builds with clang in a folder of their own.

EXTRA_DIST += tests/fuzz/seeds

fuzz/types.c: include/dais/dais.h
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { echo '#include "fuzz/types.h"'; \
	grep '^extern const DaisOrbType' include/dais/dais-calls.c; \
	echo 'const DaisOrbType *const FUZZ_TYPES[] = {'; \
	sed -n 's/^extern const DaisOrbType \(.*\);/\&\1,/p' include/dais/dais-calls.c; \
	echo '}; const size_t FUZZ_N_TYPES = sizeof FUZZ_TYPES / sizeof *FUZZ_TYPES;'; } > $@
CLEANFILES += fuzz/types.c

# The server, less the parts that take long to compile and that no target calls.
not_fuzzed = $(foreach part,admin alarms bridge console dais groups store wire,src/$(part)/%)
fuzzed_objects = $(filter-out $(not_fuzzed),$(libserver_a_OBJECTS) $(libbase_a_OBJECTS)) \
	src/alarms/spaces.$(OBJEXT) src/bridge/envelope.$(OBJEXT) src/bridge/sse.$(OBJEXT) \
	src/daemon/config.$(OBJEXT)
EXTRA_LIBRARIES += libfuzzed.a
libfuzzed_a_SOURCES =
libfuzzed_a_LIBADD = $(fuzzed_objects)
libfuzzed_a_DEPENDENCIES = $(fuzzed_objects)

EXTRA_PROGRAMS += tests/fuzzer
tests_fuzzer_SOURCES = tests/fuzz/fuzz.h tests/fuzz/main.c tests/fuzz/mutate.c \
	tests/fuzz/plant.h tests/fuzz/plant.c tests/fuzz/types.h tests/fuzz/cdr.cc tests/fuzz/cell.c \
	tests/fuzz/config.c tests/fuzz/envelope.c tests/fuzz/expression.c tests/fuzz/files.c \
	tests/fuzz/http.c tests/fuzz/pattern.c tests/fuzz/sse.c
nodist_tests_fuzzer_SOURCES = fuzz/types.c
tests_fuzzer_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests
tests_fuzzer_LDFLAGS = $(AM_LDFLAGS) -XCClinker -fsanitize=fuzzer
tests_fuzzer_LDADD = libfuzzed.a src/orb/cdr.lo src/orb/memory.lo include/dais/dais-cdr.lo \
	$(BASE_LIBS) $(SERVER_LIBS) $(ORB_LIBS) $(GLIB_LIBS) -lm
