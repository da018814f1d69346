#include "base/error.h"

GQuark dais_error_quark(void)
{
    return g_quark_from_static_string("daisd");
}

const char *dais_fault_text(DaisFault fault)
{
    switch (fault) {
    case DAIS_FAULT_NONE:
        return "no error";
    case DAIS_FAULT_BAD_RIGHTS:
        return "the access rights do not allow this";
    case DAIS_FAULT_UNKNOWN_ITEM:
        return "no item has this id";
    case DAIS_FAULT_CLAMPED:
        return "the value was taken, but clamped";
    case DAIS_FAULT_OUT_OF_RANGE:
        return "the value is out of range for the type";
    case DAIS_FAULT_UNKNOWN_PATHNAME:
        return "no item has this pathname";
    case DAIS_FAULT_BAD_TYPE:
        return "the value cannot be converted to the type";
    case DAIS_FAULT_UNKNOWN_ACCESS_PATH:
        return "items have no access paths; leave it empty";
    case DAIS_FAULT_INVALID_HANDLE:
        return "the group has no entry with this handle";
    case DAIS_FAULT_INTERNAL:
    case DAIS_FAULT_MIRRORED:
        break;
    }
    return "the server could not store this, as when its disk is full; its log says why";
}
