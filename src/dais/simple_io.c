/* SimpleIO: reading and writing by pathname or id, with no group. */
#include "dais/homes.h"

typedef DAIS_DataAccess_SimpleIO_ItemState State;
typedef DAIS_DataAccess_SimpleIO_ItemStates States;
typedef DAIS_DataAccess_SimpleIO_ItemErrors Errors;

static void add_error(Errors *errors, const DAIS_ServerItemIdentification *id, DaisFault fault,
                      const char *reason)
{
    DAIS_DataAccess_SimpleIO_ItemError *error =
        DAIS_SEQUENCE_ADD(DAIS_DataAccess_SimpleIO_ItemErrors, errors);
    *error = (DAIS_DataAccess_SimpleIO_ItemError){fault, *id, CORBA_string_dup(reason)};
    if (id->_d == DAIS_PATH_NAME)
        error->id._u.pathname = CORBA_string_dup(id->_u.pathname);
}

/* A reply's values are on loan from the model. Its ids are those of the request,
 * which outlives it. */
static void end_loans(void *states, size_t count)
{
    for (size_t i = 0; i < count; i++)
        dais_value_reclaim(&((State *)states)[i].value);
}

static void read_through(const DaisSession *session, const DAIS_ServerItemIdentifications *ids)
{
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    g_autofree DaisItem *items = g_new(DaisItem, ids->_length);
    {
        DAIS_WALK(session->model);
        DaisFault ignored = DAIS_FAULT_NONE;
        for (CORBA_unsigned_long i = 0; i < ids->_length; i++)
            items[i] = dais_identify_item(&session->view, &ids->_buffer[i], &ignored);
    }
    dais_model_read_through(session->model, items, ids->_length);
}

static States *read_items(PortableServer_Servant servant,
                          DAIS_DataAccess_SimpleIO_DataSource source,
                          const DAIS_ServerItemIdentifications *ids, Errors **errors,
                          CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DaisModel *model = session->model;
    if (source == DAIS_DataAccess_SimpleIO_DS_DEVICE && dais_model_has_upstreams(model))
        read_through(session, ids);
    States *states = DAIS_DataAccess_SimpleIO_ItemStates__alloc();
    *states = (States){ids->_length, 0, dais_orb_allocate(sizeof(State), ids->_length, end_loans),
                       CORBA_TRUE};
    *errors = DAIS_DataAccess_SimpleIO_ItemErrors__alloc();
    DAIS_READ(model);
    for (const DAIS_ServerItemIdentification *id = ids->_buffer;
         ids->_length > 0 && id != ids->_buffer + ids->_length; id++) {
        DaisFault fault = DAIS_FAULT_NONE;
        const DaisItem item = dais_identify_item(&session->view, id, &fault);
        if (!fault && !(dais_item_access(model, item) & DAIS_ACCESS_READ))
            fault = DAIS_FAULT_BAD_RIGHTS;
        if (fault) {
            add_error(*errors, id, fault, dais_fault_text(fault));
            continue;
        }
        const DaisSample sample = dais_item_sample(model, item);
        State *state = &states->_buffer[states->_length++];
        dais_value_lend(sample.value, &state->value);
        state->time_stamp = sample.time;
        state->dais_quality = (DAIS_Quality){sample.quality, sample.user_quality};
        state->id = *id;
    }
    return states;
}

/* Finds, commits and reports on writes whose samples are set. Their ids lie
 * `stride` bytes apart. Frees `writes`. */
static Errors *write_all(DaisSession *session, DaisWrite *writes, size_t count,
                         const DAIS_ServerItemIdentification *ids, size_t stride, bool stamped)
{
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    {
        DAIS_WALK(session->model);
        for (size_t i = 0; i < count; i++)
            writes[i].item = dais_identify_item(&session->view, G_STRUCT_MEMBER_P(ids, i * stride),
                                                &writes[i].fault);
    }
    dais_session_write(session, writes, count, stamped);

    Errors *errors = DAIS_DataAccess_SimpleIO_ItemErrors__alloc();
    for (size_t i = 0; i < count; i++) {
        if (!writes[i].fault)
            continue;
        DAIS_READ(session->model);
        g_autofree char *reason = dais_write_explain(session->model, &writes[i]);
        add_error(errors, G_STRUCT_MEMBER_P(ids, i * stride), writes[i].fault, reason);
    }
    dais_writes_clear(writes, count);
    g_free(writes);
    return errors;
}

static Errors *write_with_qt(PortableServer_Servant servant, const States *states,
                             CORBA_Environment *ev)
{
    const DaisTime now = dais_time_now();
    DaisWrite *writes = g_new0(DaisWrite, states->_length);
    bool stamped = false;
    for (CORBA_unsigned_long i = 0; i < states->_length; i++) {
        const State *state = &states->_buffer[i];
        stamped |= state->time_stamp != 0;
        writes[i].sample = dais_sample_from_wire(
            &state->value, state->time_stamp ? state->time_stamp : now, state->dais_quality);
    }
    return write_all(dais_session_of(servant), writes, states->_length,
                     states->_length ? &states->_buffer->id : NULL, sizeof(State), stamped);
}

static Errors *write_values(PortableServer_Servant servant,
                            const DAIS_DataAccess_SimpleIO_ItemUpdates *updates,
                            CORBA_Environment *ev)
{
    const DaisTime now = dais_time_now();
    DaisWrite *writes = g_new0(DaisWrite, updates->_length);
    for (CORBA_unsigned_long i = 0; i < updates->_length; i++)
        writes[i].sample = dais_sample_good(dais_value_from_wire(&updates->_buffer[i].value), now);
    return write_all(dais_session_of(servant), writes, updates->_length,
                     updates->_length ? &updates->_buffer->id : NULL, sizeof *updates->_buffer,
                     false);
}

static POA_DAIS_DataAccess_SimpleIO_IHome__epv epv = {
    .read = read_items,
    .write_with_qt = write_with_qt,
    .write = write_values,
};
static const POA_DAIS_DataAccess_SimpleIO_IHome__vepv vepv = {&dais_servant_base_epv, &epv};

const DaisServantClass dais_simple_io_class = {
    .init = POA_DAIS_DataAccess_SimpleIO_IHome__init,
    .vepv = &vepv,
    .alias = "IDL:DAIS/DataAccess/SimpleIO/IHome:1.0",
};
