// Importing into a running server.
#ifndef IMPORTS_HH
#define IMPORTS_HH

#include "harness.hh"

inline void import_text(DAIS::Server_ptr server, const char *name, const std::string &text)
{
    const Daisd::Admin_var admin = Daisd::Admin::_narrow(DAIS::Inspection_var(server->inspect()));
    const Daisd::File file = {
        name, sequence<Daisd::Bytes>(std::vector<CORBA::Octet>(text.begin(), text.end()))};
    DAIS::Strings_var warnings;
    delete admin->import_files(sequence<Daisd::Files>(std::vector{file}), {}, warnings.out());
}

// The object /plant/s, with one field.
inline std::string sensor_model(const char *field)
{
    return std::string(
               R"({"objectTypes": [{"elementId": "t", "namespaceUri": "urn:t", "schema": {"type": "object", "properties": {")") +
           field +
           R"(": {"type": "number"}}}}], "objects": [{"elementId": "s", "typeElementId": "t", "value": {")" +
           field + R"(": 1}}]})";
}

#endif
