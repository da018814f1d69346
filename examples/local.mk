examplesdir = $(pkgdatadir)/examples
examples_DATA = examples/subscribe.c
waterworksdir = $(examplesdir)/waterworks
dist_waterworks_DATA = $(wildcard $(srcdir)/examples/waterworks/*)

check_PROGRAMS += examples/subscribe
examples_subscribe_SOURCES = examples/subscribe.c
examples_subscribe_CPPFLAGS = -I$(srcdir)/include -Iinclude
examples_subscribe_LDADD = libdais.la
