# The web console: its page, which is compiled in as arrays of bytes.

nodist_libserver_a_SOURCES = console-assets.c

console_assets = \
	console/index.html console/icon.svg console/base.css console/screens.css \
	console/alarms.js console/api.js console/branch.js console/browse.js console/chart.js \
	console/dom.js console/events.js console/format.js console/import.js console/listing.js \
	console/main.js console/node.js console/pulse.js console/route.js console/search.js \
	console/signin.js console/status.js console/table.js console/tree.js console/trend.js \
	console/value.js console/write.js

console-assets.c: $(console_assets) console/local.mk
	$(AM_V_GEN)set -e; { \
	  echo '#include "console/assets.h"'; \
	  echo 'const DaisAsset DAIS_ASSETS[] = {'; \
	  for file in $(console_assets); do \
	    echo "{\"$${file#console/}\", (const unsigned char[]){"; \
	    od -An -v -tu1 "$(srcdir)/$$file" | sed 's/[0-9][0-9]*/&,/g'; \
	    echo "}, $$(wc -c <"$(srcdir)/$$file")},"; \
	  done; \
	  echo '{0}};'; \
	} >$@.new; mv $@.new $@

CLEANFILES += console-assets.c
EXTRA_DIST += $(console_assets) console/types.js console/tsconfig.json
