# What an installation has besides the programs and the library, and the checks of it.

# Folders are filled in by make, and not by configure, so that they are fully expanded.
fill = sed -e 's|@VERSION[@]|$(VERSION)|g' -e 's|@OMNIIDL[@]|$(OMNIIDL)|g' \
	-e 's|@bindir[@]|$(bindir)|g' -e 's|@docdir[@]|$(docdir)|g' -e 's|@idldir[@]|$(idldir)|g' \
	-e 's|@pkgdatadir[@]|$(pkgdatadir)|g' -e 's|@confdir[@]|$(confdir)|g'
from_help = $(PYTHON3) $(srcdir)/scripts/from_help.py

plain_files = packaging/dais-idl packaging/daisd.service
$(plain_files): packaging/%: packaging/%.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(fill) $< >$@.new && \
	{ test $* != dais-idl || chmod +x $@.new; } && mv $@.new $@

# Each of these is filled from the help of the program that its name starts with.
help_files = $(man_MANS) packaging/daisd.conf
$(help_files): packaging/%: packaging/%.in scripts/from_help.py $(bin_PROGRAMS) packaging/dais-idl
	$(AM_V_GEN)$(fill) $< | $(from_help) $(if $(filter dais-idl.%,$*),packaging,.)/$(firstword \
	$(subst ., ,$*)) >$@.new && mv $@.new $@

CLEANFILES += $(plain_files) $(help_files)
EXTRA_DIST += $(addsuffix .in,$(plain_files) $(help_files))

bin_SCRIPTS = packaging/dais-idl
man_MANS = packaging/daisd.1 packaging/dais.1 packaging/dais-idl.1 packaging/daisd.conf.5
systemdsystemunit_DATA = packaging/daisd.service
doc_DATA = README.md
manualdir = $(docdir)/docs
manual_DATA = $(wildcard $(srcdir)/docs/*.*)
pkgdata_DATA = packaging/daisd.conf

sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = packaging/sysusers/daisd.conf

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = packaging/completion/dais

# A configuration that has been edited is neither overwritten nor removed.
confdir = $(sysconfdir)/daisd
installed_conf = "$(DESTDIR)$(confdir)/daisd.conf"

install-data-hook:
	$(MKDIR_P) "$(DESTDIR)$(confdir)"
	test -e $(installed_conf) || $(INSTALL_DATA) packaging/daisd.conf $(installed_conf)
	ln -sf dais "$(DESTDIR)$(completiondir)/daisd"

uninstall-local: packaging/daisd.conf
	if cmp -s packaging/daisd.conf $(installed_conf); then rm $(installed_conf); fi
	rm -f "$(DESTDIR)$(completiondir)/daisd"

# `make check` runs the tests that need no daemon; scripts/test runs all of them.
check-local:
	tests/unit-tests --quiet
	tests/binding-tests --quiet

installcheck-local:
	prefix="$(prefix)" bindir="$(bindir)" libdir="$(libdir)" datadir="$(datadir)" \
	confdir="$(confdir)" unitdir="$(systemdsystemunitdir)" PYTHONDONTWRITEBYTECODE=1 \
	PYTHONPATH=$(srcdir)/tests $(PYTHON3) -m pytest -p installation -p no:cacheprovider -q \
	--tb=short $(srcdir)/tests/installed_*.py

EXTRA_DIST += \
	debian/changelog debian/control debian/copyright debian/rules debian/source/format \
	debian/daisd.install debian/libdais0.install debian/libdais-dev.install

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
