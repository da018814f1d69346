# The tests of faults and limits, and the soak.

EXTRA_DIST += tests/faults/preload.c $(wildcard $(srcdir)/tests/faults/*.py)

daisd_SOURCES += src/daemon/descriptors.c src/daemon/descriptors.h
