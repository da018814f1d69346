# The HTTP side of the daemon, and the commands that look after a store.

libserver_a_SOURCES += \
	src/access/tokens.c src/access/tokens.h \
	src/objects/catalog.c src/objects/catalog.h src/objects/describe.c src/objects/describe.h \
	src/objects/reading.c src/objects/reading.h src/objects/relations.c \
	src/store/backup.c src/store/prune.c src/export/json.c \
	src/http/admit.c src/http/internal.h src/http/reply.c src/http/request.c src/http/request.h \
	src/http/server.c src/http/server.h \
	src/i3x/envelope.c src/i3x/feeds.c src/i3x/feeds.h src/i3x/i3x.c src/i3x/i3x.h \
	src/i3x/internal.h src/i3x/objects.c src/i3x/openapi.c src/i3x/outlet.c src/i3x/queue.c \
	src/i3x/queue.h src/i3x/reads.c src/i3x/subscriptions.c src/i3x/types.c src/i3x/update.c \
	src/i3x/update.h src/i3x/writes.c \
	src/admin/admin.c src/admin/admin.h src/admin/upload.c src/admin/upload.h

daisd_SOURCES += src/daemon/token.c src/daemon/web.c src/daemon/web.h

# The baseline of tests/http_bench.py.
EXTRA_PROGRAMS += tests/http-bare
tests_http_bare_SOURCES = tests/http_bare.c
tests_http_bare_LDADD = $(SERVER_LIBS) $(GLIB_LIBS)
