# ISA-95 transactions in B2MML: the engine, the face, the importer and the client.

# What both programs need to write and send a message.
libbase_a_SOURCES += \
	src/isa95/element.c src/isa95/element.h src/isa95/forms.c src/isa95/forms.h \
	src/isa95/layouts.c src/isa95/message.c src/isa95/message.h src/isa95/nouns.c \
	src/isa95/nouns.h src/isa95/spelling.c src/isa95/spelling.h src/isa95/wildcard.c \
	src/isa95/wildcard.h src/b2mml/post.h

libserver_a_SOURCES += \
	src/isa95/links.c src/isa95/links.h src/isa95/merge.c src/isa95/merge.h \
	src/isa95/objects.c src/isa95/objects.h src/isa95/outbox.c src/isa95/outbox.h \
	src/isa95/project.c src/isa95/receive.c src/isa95/receive.h src/isa95/select.c \
	src/isa95/select.h src/isa95/tested.c src/isa95/tested.h \
	src/isa95/transaction.c src/isa95/transaction.h src/import/b2mml.c \
	src/b2mml/face.c src/b2mml/face.h src/b2mml/profile.c src/b2mml/publisher.c \
	src/b2mml/publisher.h src/b2mml/replies.c src/b2mml/replies.h

dais_SOURCES += src/cli/b2mml.c
bench_bench_SOURCES += bench/isa95.cc

