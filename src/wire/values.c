#include "wire/values.h"

#include <string.h>

DaisValue dais_value_from_wire_boxed(const DAIS_SimpleValue *wire)
{
    const DaisType type = (DaisType)wire->_d;
    switch (wire->_d) {
    case DAFDescriptions_RESOURCE_TYPE:
        return dais_value_resource(dais_id_from_wire(wire->_u.resource_value));
    case DAFDescriptions_URI_TYPE:
    case DAFDescriptions_STRING_TYPE:
        return dais_value_boxed(type, wire->_u.string_value, strlen(wire->_u.string_value));
    case DAFDescriptions_BOOLEAN_TYPE:
        return dais_value_boolean(wire->_u.boolean_value);
    case DAFDescriptions_INT_TYPE:
        return (DaisValue){type, {.integer = wire->_u.int_value}};
    case DAFDescriptions_UNSIGNED_TYPE:
        return (DaisValue){type, {.bits = wire->_u.unsigned_value}};
    case DAFDescriptions_DOUBLE_TYPE:
        return dais_value_double(wire->_u.double_value);
    case DAFDescriptions_COMPLEX_TYPE:
        return dais_value_boxed(type, &wire->_u.complex_value, sizeof(DaisComplex));
    case DAFDescriptions_DATE_TIME_TYPE:
    case DAFDescriptions_ULONG_LONG_TYPE:
        return (DaisValue){type, {.bits = wire->_u.ulong_long_value}};
    default:
        return dais_value_zero(DAIS_TYPE_NONE);
    }
}

size_t dais_value_lend_any(DaisValue value, DAIS_SimpleValue *wire)
{
    g_auto(DaisValue) own = dais_value_copy(value);
    dais_value_narrow(&own);
    wire->_d = (CORBA_short)own.type;
    switch (own.type) {
    case DAIS_TYPE_URI:
    case DAIS_TYPE_STRING:
        wire->_u.string_value = own.as.box ? dais_value_copy(own).as.box->bytes : NULL;
        return 16 + strlen(dais_value_text(own));
    case DAIS_TYPE_RESOURCE:
        wire->_u.resource_value = dais_id_to_wire(dais_value_id(own));
        break;
    case DAIS_TYPE_COMPLEX:
        wire->_u.complex_value.real = dais_value_complex(own).real;
        wire->_u.complex_value.imaginary = dais_value_complex(own).imaginary;
        break;
    case DAIS_TYPE_BOOLEAN:
        wire->_u.boolean_value = (CORBA_boolean)own.as.bits;
        break;
    case DAIS_TYPE_INT:
    case DAIS_TYPE_UNSIGNED:
        wire->_u.unsigned_value = (CORBA_unsigned_long)own.as.bits;
        break;
    default:
        wire->_u.ulong_long_value = own.as.bits;
    }
    return 24;
}

size_t dais_value_to_wire(DaisValue value, DAIS_SimpleValue *wire)
{
    DAIS_SimpleValue loan = {0};
    const size_t size = dais_value_lend(value, &loan);
    *wire = loan;
    if (dais_type_is_text((DaisType)loan._d))
        wire->_u.string_value = CORBA_string_dup(loan._u.string_value);
    dais_value_reclaim(&loan);
    return size;
}
