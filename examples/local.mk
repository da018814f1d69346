EXTRA_DIST += examples/waterworks

check_PROGRAMS += examples/subscribe
examples_subscribe_SOURCES = examples/subscribe.c
examples_subscribe_CPPFLAGS = -I$(srcdir)/include -Iinclude
examples_subscribe_LDADD = libdais.la
