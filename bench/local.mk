# scripts/bench builds and runs this.

EXTRA_PROGRAMS += bench/bench
bench_bench_SOURCES = bench/bench.hh bench/main.cc bench/baselines.cc bench/io.cc \
	bench/changes.cc bench/scale.cc bench/alarms.cc bench/peer.cc bench/cir.cc bench/i3x.cc \
	bench/isa95.cc bench/mirrors.cc bench/opcua.hh
bench_bench_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests
bench_bench_CXXFLAGS = $(libharness_a_CXXFLAGS)
bench_bench_LDADD = $(harness_libs) $(SERVER_LIBS) $(BASE_LIBS)
$(bench_bench_OBJECTS): omni/dais.hh

EXTRA_PROGRAMS += bench/bare-http
bench_bare_http_SOURCES = bench/bare_http.c
bench_bare_http_LDADD = $(SERVER_LIBS) $(GLIB_LIBS)

EXTRA_DIST += bench/i3x.py bench/opcua.mjs
