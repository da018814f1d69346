// DAF's two services, on a small CIM model.
#include "harness.hh"

static const std::string CIM = "http://iec.ch/TC57/CIM100#",
                         SUBSTATION = "urn:uuid:00000000-0000-4000-8000-000000000001";

namespace
{

struct Grid {
    explicit Grid(const Strings &flags = {})
        : daemon({std::string(g_getenv("DAISD_TEST_DATA")) + "/grid.xml"}, flags),
          query(DAFQuery::ResourceQueryService::_narrow(object("DAFQuery"))),
          names(DAFIdentifiers::ResourceIDService::_narrow(object("DAFIdentifiers")))
    {
    }
    CORBA::Object_var object(const std::string &key) const
    {
        return orb->string_to_object(
            (daemon.address.substr(0, daemon.address.rfind('/') + 1) + key).c_str());
    }
    DAIS::ResourceID id(const std::string &uri) const
    {
        return DAFIdentifiers::ResourceIDSequence_var(
            names->get_resource_ids(sequence<DAFIdentifiers::URISequence>(Strings{uri})))[0];
    }
    std::string uri(DAIS::ResourceID id) const
    {
        return DAFIdentifiers::URISequence_var(names->get_uris(
            sequence<DAFIdentifiers::ResourceIDSequence>(std::vector{id})))[0]
            .in();
    }
    DAFQuery::PropertySequence properties(const Strings &list) const
    {
        std::vector<DAIS::ResourceID> found;
        for (const std::string &name : list)
            found.push_back(id(CIM + name));
        return sequence<DAFQuery::PropertySequence>(found);
    }

    Daemon daemon;
    DAFQuery::ResourceQueryService_var query;
    DAFIdentifiers::ResourceIDService_var names;
};

std::string values_of(const DAF::ResourceDescription &description)
{
    Strings values;
    for (CORBA::ULong i = 0; i < description.values.length(); i++)
        values.push_back(show(description.values[i].value));
    return join(values);
}

std::string values_of(DAF::ResourceDescriptionIterator_ptr iterator)
{
    Strings all;
    for (const auto &description :
         drain<DAF::ResourceDescription, DAF::ResourceDescriptionSequence>(iterator))
        all.push_back(values_of(description));
    return join(all);
}

} // namespace

TEST(daf, names_everything_by_the_ids_of_dais)
{
    const Grid g;
    CHECK(g.id(SUBSTATION) == Session(g.daemon.server).node("/plant/Substation/Sør"));
    CHECK(g.id("#_b1") == g.id("daisd:/plant/Substation/Sør/Q1"));
    CHECK_TEXT(g.uri(g.id("#_b1")), "daisd:/plant/Substation/S%C3%B8r/Q1");
    for (const std::string &uri :
         {SUBSTATION, CIM, CIM + "Breaker", CIM + "Switch.normalOpen", std::string("daisd:/")})
        CHECK_TEXT(g.uri(g.id(uri)), uri);
    for (const auto &node :
         drain_nodes(Session(g.daemon.server, "", "schema").nodes->find_by_type(NULL_ID, "", {})))
        CHECK(g.id(g.uri(node.id)) == node.id);
    CHECK(g.id(CIM + "Analog.maxValue") == (DAIS::ResourceID{0, 102}));
    CHECK_RAISES(DAFIdentifiers::LookupError, g.id(CIM + "Breaker.colour"));
    CHECK_RAISES(DAFIdentifiers::LookupError, g.id(""));
    CHECK_RAISES(DAFIdentifiers::LookupError, g.uri(STRANGE_ID));
}

TEST(daf, gives_values_and_extents)
{
    const Grid g;
    const auto wanted =
        g.properties({"IdentifiedObject.name", "Switch.ratedCurrent", "Analog.value"});
    CHECK_TEXT(values_of(DAF::ResourceDescription_var(g.query->get_values(g.id("#_b1"), wanted))),
               "string Q1, double 630");
    CHECK(Session(g.daemon.server).write("/plant/Substation/Sør/Q1/1/I/value", of_double(7)) == 0);
    CHECK_TEXT(values_of(g.query->get_extent_values(wanted, g.id(CIM + "Analog"))),
               "string I, double 7");
    CHECK_TEXT(values_of(g.query->get_extent_values(wanted, g.id(CIM + "Terminal"))),
               "string 1, string 2");
    CHECK(DAF::ResourceDescription_var(
              g.query->get_values(g.id("#_b1"), g.properties({"PowerSystemResource.Assets"})))
              ->values.length() == 2);
    CHECK_RAISES(DAFQuery::UnknownResource, g.query->get_values(STRANGE_ID, wanted));
    CHECK_RAISES(DAFQuery::UnknownResource, g.query->get_extent_values(wanted, g.id("#_b1")));
    CHECK_RAISES(
        DAFQuery::UnknownResource,
        g.query->get_extent_values(sequence<DAFQuery::PropertySequence>(std::vector{STRANGE_ID}),
                                   g.id(CIM + "Analog")));
}

TEST(daf, follows_associations)
{
    const Grid g;
    const auto name = g.properties({"IdentifiedObject.name"});
    const auto step = [&](const char *property, bool inverse, DAIS::ResourceID type = NULL_ID) {
        return DAFQuery::Association{g.id(CIM + property), type, inverse};
    };
    CHECK_TEXT(values_of(g.query->get_related_values(
                   name, step("Terminal.ConductingEquipment", false), g.id("#_t2"))),
               "string Q1");
    CHECK_TEXT(values_of(g.query->get_related_values(
                   name, step("Terminal.ConductingEquipment", true), g.id("#_b1"))),
               "string 1, string 2");
    CHECK_TEXT(
        values_of(g.query->get_related_values(
            name, step("Terminal.ConductingEquipment", true, g.id(CIM + "Analog")), g.id("#_b1"))),
        "");
    CHECK_RAISES(DAFQuery::UnknownAssociation,
                 g.query->get_related_values(name, step("Switch.normalOpen", false), g.id("#_b1")));

    DAFQuery::AssociationSequence_var tail;
    const auto descend = [&](const std::vector<DAFQuery::Association> &path) {
        return values_of(g.query->get_descendent_values(
            name, sequence<DAFQuery::AssociationSequence>(path),
            sequence<DAFIdentifiers::ResourceIDSequence>(std::vector{g.id(SUBSTATION)}),
            tail.out()));
    };
    CHECK_TEXT(
        descend({step("Equipment.EquipmentContainer", true),
                 step("Terminal.ConductingEquipment", true), step("Measurement.Terminal", true)}),
        "string I");
    CHECK(tail->length() == 0);
    CHECK_RAISES(DAFQuery::QueryError, descend({step("Switch.normalOpen", false)}));
}

TEST(daf, is_closed_to_strangers)
{
    const Grid g({"--iiop-allow", "admin=127.0.0.2"});
    DAFQuery::AssociationSequence_var tail;
    CHECK_RAISES(CORBA::NO_PERMISSION, g.id(CIM));
    CHECK_RAISES(CORBA::NO_PERMISSION, g.uri(STRANGE_ID));
    CHECK_RAISES(CORBA::NO_PERMISSION, g.query->get_values(STRANGE_ID, {}));
    CHECK_RAISES(CORBA::NO_PERMISSION, g.query->get_extent_values({}, STRANGE_ID));
    CHECK_RAISES(CORBA::NO_PERMISSION, g.query->get_related_values({}, {}, STRANGE_ID));
    CHECK_RAISES(CORBA::NO_PERMISSION, g.query->get_descendent_values({}, {}, {}, tail.out()));
    CHECK_RAISES(CORBA::NO_PERMISSION, Session(g.daemon.server).node("/"));
}
