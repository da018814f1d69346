m4_define([version_major], [0])
m4_define([version_minor], [1])
m4_define([version_patch], [0])

AC_PREREQ([2.69])
AC_INIT([daisd], [version_major.version_minor.version_patch])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_DEFINE([DAIS_VERSION_MAJOR], [version_major], [The first part of the version.])
AC_DEFINE([DAIS_VERSION_MINOR], [version_minor], [The second part of the version.])
AC_DEFINE([DAIS_VERSION_PATCH], [version_patch], [The third part of the version.])

# The ABI of libdais as current:revision:age, apart from the release's version.
AC_SUBST([LIBDAIS_ABI], [0:0:0])

AC_PROG_CC
AC_PROG_CXX
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
: "${AR_FLAGS=cr}"
AM_PROG_AR
LT_INIT([disable-static])

AC_PATH_PROG([OMNIIDL], [omniidl])
AS_IF([test -z "$OMNIIDL"], [AC_MSG_ERROR([omniidl is missing; it comes with omniORB])])
# The system's own Python comes first, since that is the one that sees its packages.
AC_PATH_PROG([PYTHON3], [python3], [], [/usr/bin$PATH_SEPARATOR$PATH])
AS_IF([test -z "$PYTHON3"], [AC_MSG_ERROR([python3 is missing])])
PKG_CHECK_MODULES([GLIB], [glib-2.0 >= 2.68])
PKG_CHECK_MODULES([ORB], [omniORB4 >= 4.2])
PKG_CHECK_MODULES([BASE], [uuid libxml-2.0 jansson >= 2.11 libcurl >= 7.85])
PKG_CHECK_MODULES([SERVER], [sqlite3 >= 3.33 libmicrohttpd >= 0.9.71 gnutls zlib])
AC_CHECK_LIB([csv], [csv_parse], [SERVER_LIBS="$SERVER_LIBS -lcsv"],
             [AC_MSG_ERROR([libcsv is missing])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_WITH([sanitizer],
            [AS_HELP_STRING([--with-sanitizer=LIST], [build with -fsanitize=LIST])],
            [AC_SUBST([SANITIZER], ["-fsanitize=$withval -fno-sanitize-recover=all -fno-omit-frame-pointer"])])

AC_ARG_WITH([systemdsystemunitdir],
            [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
                            [where daisd.service goes @<:@PREFIX/lib/systemd/system@:>@])],
            [], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

AC_CONFIG_FILES([Makefile dais.pc])
AC_OUTPUT
