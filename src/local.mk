# The two programs, and the archives that they share with the tests.

noinst_LIBRARIES = libbase.a libserver.a
bin_PROGRAMS = daisd dais

base_libs = libbase.a libbinding.la $(BASE_LIBS) $(GLIB_LIBS) -lstdc++ -lm
server_libs = libserver.a $(base_libs) $(SERVER_LIBS)

# With what both programs need to write and send a B2MML message.
libbase_a_SOURCES = \
	src/base/address.c src/base/address.h src/base/clock.c src/base/clock.h src/base/convert.c \
	src/base/convert.h src/base/document.c src/base/document.h src/base/error.c \
	src/base/error.h src/base/fetch.c src/base/fetch.h src/base/id.c src/base/id.h \
	src/base/json_out.c src/base/json_out.h src/base/pattern.c src/base/pattern.h \
	src/base/program.c src/base/program.h src/base/quality.c src/base/quality.h \
	src/base/sync.c src/base/sync.h src/base/text.c src/base/text.h src/base/value.c \
	src/base/value.h src/base/xml.c src/base/xml.h \
	src/wire/client.c src/wire/client.h src/wire/values.c src/wire/values.h \
	src/b2mml/post.h src/isa95/element.c src/isa95/element.h src/isa95/forms.c \
	src/isa95/forms.h src/isa95/layouts.c src/isa95/message.c src/isa95/message.h \
	src/isa95/nouns.c src/isa95/nouns.h src/isa95/spelling.c src/isa95/spelling.h \
	src/isa95/wildcard.c src/isa95/wildcard.h

libserver_a_SOURCES = \
	src/model/apply.c src/model/builtin.c src/model/builtin.h src/model/change.c \
	src/model/change.h src/model/children.c src/model/commit.c src/model/commit.h \
	src/model/index.c src/model/index.h src/model/internal.h src/model/model.c \
	src/model/model.h src/model/plan.c src/model/tables.h src/model/upstream.c \
	src/model/upstream.h src/model/view.c src/model/view.h \
	src/store/backup.c src/store/db.c src/store/db.h src/store/events.c src/store/events.h \
	src/store/fold.c src/store/format.c src/store/format.h src/store/history.c \
	src/store/internal.h src/store/journal.c src/store/pack.h src/store/prune.c \
	src/store/rows.c src/store/store.c src/store/store.h src/store/trend.c src/store/trend.h \
	src/objects/catalog.c src/objects/catalog.h src/objects/check.c src/objects/describe.c \
	src/objects/describe.h src/objects/reading.c src/objects/reading.h src/objects/relations.c \
	src/objects/schema.c src/objects/schema.h src/objects/shape.c src/objects/shape.h \
	src/objects/vqt.c src/objects/vqt.h \
	src/registry/arrange.c src/registry/arrange.h src/registry/edit.c src/registry/edit.h \
	src/registry/entries.c src/registry/entries.h src/registry/named.c src/registry/named.h \
	src/registry/query.c src/registry/query.h src/registry/registry.c src/registry/registry.h \
	src/registry/views.c src/registry/views.h \
	src/groups/census.h src/groups/deadband.h src/groups/group.c src/groups/group.h \
	src/groups/hub.c src/groups/hub.h src/groups/public.c src/groups/public.h \
	src/expr/browse.c src/expr/browse.h src/expr/document.c src/expr/document.h \
	src/expr/evaluate.c src/expr/expr.h src/expr/parse.c src/expr/syntax.h \
	src/alarms/alarms.c src/alarms/alarms.h src/alarms/events.c src/alarms/filter.c \
	src/alarms/filter.h src/alarms/internal.h src/alarms/log.c src/alarms/log.h \
	src/alarms/machine.c src/alarms/machine.h src/alarms/relay.c src/alarms/spaces.c \
	src/alarms/spaces.h src/alarms/subscription.c src/alarms/subscription.h \
	src/alarms/survey.c src/alarms/watch.c \
	src/access/peers.c src/access/peers.h src/access/tokens.c src/access/tokens.h \
	src/isa95/links.c src/isa95/links.h src/isa95/merge.c src/isa95/merge.h \
	src/isa95/objects.c src/isa95/objects.h src/isa95/outbox.c src/isa95/outbox.h \
	src/isa95/project.c src/isa95/receive.c src/isa95/receive.h src/isa95/select.c \
	src/isa95/select.h src/isa95/tested.c src/isa95/tested.h src/isa95/transaction.c \
	src/isa95/transaction.h \
	src/import/b2mml.c src/import/cim.h src/import/cim_put.c src/import/cim_read.c \
	src/import/cir_forms.c src/import/cir_forms.h src/import/cir_xml.c src/import/csv_rows.c \
	src/import/csv_rows.h src/import/decode.c src/import/decode.h src/import/import.c \
	src/import/import.h src/import/json_extras.c src/import/json_file.c src/import/json_file.h \
	src/import/json_objects.c src/import/json_types.c src/import/layout.c src/import/names.c \
	src/import/numbers.c src/import/numbers.h src/import/plant.c src/import/reader.h \
	src/import/replay.c src/import/replay.h src/import/series.c src/import/series.h \
	src/import/stamps.c src/import/stamps.h src/import/table.c src/import/table.h \
	src/import/tags.c \
	src/export/cir.c src/export/cir.h src/export/export.h src/export/json.c src/export/names.c \
	src/export/xml.c \
	src/dais/admin.c src/dais/areas.c src/dais/census.c src/dais/conditions.c \
	src/dais/daf_ids.c src/dais/daf_query.c src/dais/endpoint.c src/dais/endpoint.h \
	src/dais/event_filter.c src/dais/event_history.c src/dais/events.c src/dais/events.h \
	src/dais/group.c src/dais/group.h src/dais/group_async.c src/dais/group_entries.c \
	src/dais/group_names.c src/dais/group_sync.c src/dais/homes.c src/dais/homes.h \
	src/dais/items.c src/dais/iterator.c src/dais/iterator.h src/dais/nodes.c \
	src/dais/outbox.c src/dais/peers.c src/dais/raise.c src/dais/server.c src/dais/server.h \
	src/dais/session.c src/dais/session.h src/dais/simple_io.c src/dais/spaces.c \
	src/dais/subscription.c src/dais/subscription.h src/dais/types.c \
	src/http/admit.c src/http/internal.h src/http/reply.c src/http/request.c \
	src/http/request.h src/http/server.c src/http/server.h \
	src/i3x/envelope.c src/i3x/feeds.c src/i3x/feeds.h src/i3x/i3x.c src/i3x/i3x.h \
	src/i3x/internal.h src/i3x/objects.c src/i3x/openapi.c src/i3x/outlet.c src/i3x/queue.c \
	src/i3x/queue.h src/i3x/reads.c src/i3x/subscriptions.c src/i3x/types.c src/i3x/update.c \
	src/i3x/update.h src/i3x/writes.c \
	src/cir/bod.c src/cir/call.c src/cir/call.h src/cir/cir.h src/cir/commands.c \
	src/cir/queries.c src/cir/reply.c src/cir/soap.c src/cir/wsdl.c \
	src/b2mml/face.c src/b2mml/face.h src/b2mml/profile.c src/b2mml/publisher.c \
	src/b2mml/publisher.h src/b2mml/replies.c src/b2mml/replies.h \
	src/admin/admin.c src/admin/admin.h src/admin/upload.c src/admin/upload.h \
	src/console/alarms.c src/console/assets.h src/console/console.c src/console/console.h \
	src/console/events.c src/console/input.c src/console/internal.h src/console/node.c \
	src/console/page.c src/console/status.c src/console/tree.c src/console/values.c \
	src/bridge/calls.c src/bridge/dais.h src/bridge/dais_alarms.c src/bridge/dais_ear.c \
	src/bridge/dais_link.c src/bridge/dais_survey.c src/bridge/dais_values.c \
	src/bridge/envelope.c src/bridge/envelope.h src/bridge/i3x.h src/bridge/i3x_call.c \
	src/bridge/i3x_feed.c src/bridge/i3x_history.c src/bridge/i3x_link.c \
	src/bridge/i3x_survey.c src/bridge/i3x_values.c src/bridge/i3x_writes.c src/bridge/link.c \
	src/bridge/link.h src/bridge/mirrors.c src/bridge/mirrors.h src/bridge/outline.c \
	src/bridge/outline.h src/bridge/samples.c src/bridge/sse.c src/bridge/sse.h \
	src/bridge/trim.c

daisd_LDADD = $(server_libs)
daisd_SOURCES = \
	src/daemon/check.c src/daemon/config.c src/daemon/config.h src/daemon/core.c \
	src/daemon/core.h src/daemon/descriptors.c src/daemon/descriptors.h src/daemon/main.c \
	src/daemon/notify.c src/daemon/notify.h src/daemon/serve.c src/daemon/settings.c \
	src/daemon/settings.h src/daemon/terminal.c src/daemon/terminal.h src/daemon/token.c \
	src/daemon/web.c src/daemon/web.h

dais_LDADD = $(base_libs)
dais_SOURCES = \
	src/cli/about.c src/cli/admin.c src/cli/b2mml.c src/cli/browse.c src/cli/cli.h \
	src/cli/connect.c src/cli/events.c src/cli/lookup.c src/cli/main.c src/cli/output.c \
	src/cli/output.h src/cli/values.c src/cli/watch.c
