ACLOCAL_AMFLAGS = -I build-aux/m4

# Callbacks have the parameters that their tables dictate, and structs are filled
# in part on purpose; hence the two warnings that are off.
warnings = -Wall -Wextra -Wformat=2 -Wno-unused-parameter -Wno-missing-field-initializers $(WERROR)

AM_CPPFLAGS = -include config.h -I$(srcdir)/src -I$(srcdir)/include -Iinclude \
	$(GLIB_CFLAGS) $(BASE_CFLAGS) $(SERVER_CFLAGS) $(ORB_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(warnings) -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wwrite-strings $(SANITIZER)
AM_CXXFLAGS = -std=c++17 -pthread $(warnings) $(SANITIZER)
AM_LDFLAGS = -pthread $(SANITIZER)

ARFLAGS = cr

EXTRA_DIST = LICENSE README.md docs scripts package.json package-lock.json eslint.config.mjs \
	.ci/run .clang-format .clang-tidy .gitignore .npmrc setup.cfg
CLEANFILES =
BUILT_SOURCES =
check_PROGRAMS =
EXTRA_PROGRAMS =

include idl/local.mk
include src/local.mk
include examples/local.mk
include tests/local.mk
include bench/local.mk
include console/local.mk
include gateway/local.mk
include packaging/local.mk
include tests/fuzz/local.mk
