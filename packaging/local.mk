# What an installation has besides the programs and the library.

daisd_SOURCES += src/daemon/notify.c src/daemon/notify.h
