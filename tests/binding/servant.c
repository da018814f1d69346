/* A servant of probe.idl in plain C, and a C client of any servant of it. */
#include "binding/probe.h"

#include "binding/sides.h"

#include <glib.h>

static CORBA_char *title;
static CORBA_Object self;

static CORBA_string get_title(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return CORBA_string_dup(title);
}

static void set_title(PortableServer_Servant servant, const CORBA_char *value,
                      CORBA_Environment *ev)
{
    CORBA_free(title);
    title = CORBA_string_dup(value);
}

static Probe_Colour get_shade(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return Probe_BLUE;
}

static Probe_Point flip(PortableServer_Servant servant, const Probe_Point *p, Probe_Point *same,
                        CORBA_Environment *ev)
{
    *same = *p;
    return (Probe_Point){(CORBA_short)-p->x, -p->y};
}

static void tell(PortableServer_Servant servant, CORBA_unsigned_long_long n, CORBA_Environment *ev)
{
    g_autofree char *text = g_strdup_printf("%" G_GUINT64_FORMAT, n);
    set_title(servant, text, ev);
}

static Probe_Choice *echo(PortableServer_Servant servant, const Probe_Choice *c,
                          CORBA_Environment *ev)
{
    Probe_Choice *copy = Probe_Choice__alloc();
    *copy = *c;
    if (c->_d != Probe_BLUE)
        CORBA_sequence_set_release(&copy->_u.cells, CORBA_FALSE);
    return copy;
}

static void grow(PortableServer_Servant servant, CORBA_string *text, Probe_Floats *numbers,
                 CORBA_long *count, CORBA_Environment *ev)
{
    g_autofree char *longer = g_strconcat(*text, "!", NULL);
    CORBA_free(*text);
    *text = CORBA_string_dup(longer);
    for (CORBA_unsigned_long i = 0; i < numbers->_length; i++)
        numbers->_buffer[i] *= 2;
    ++*count;
}

static Probe_Base itself(PortableServer_Servant servant, Probe_Base other, CORBA_boolean *was_nil,
                         CORBA_Environment *ev)
{
    *was_nil = CORBA_Object_is_nil(other, ev);
    return CORBA_Object_duplicate(*was_nil ? self : other, ev);
}

static void fail(PortableServer_Servant servant, CORBA_short how, CORBA_Environment *ev)
{
    Probe_Refused *refused = how == 0 ? Probe_Refused__alloc() : NULL;
    if (refused) {
        *refused = (Probe_Refused){42, {3, 3, Probe_Bytes_allocbuf(3), CORBA_TRUE}};
        refused->detail._buffer[2] = 9;
        CORBA_exception_set(ev, CORBA_USER_EXCEPTION, ex_Probe_Refused, refused);
    } else if (how == 2) {
        CORBA_exception_set_system(ev, ex_CORBA_NO_PERMISSION, CORBA_COMPLETED_MAYBE);
    } else {
        CORBA_exception_set(ev, CORBA_USER_EXCEPTION,
                            how == 1 ? ex_Probe_Bare : "IDL:Undeclared:1.0", NULL);
    }
}

char *c_servant_start(void)
{
    static PortableServer_ServantBase__epv base;
    static POA_Probe_Base__epv base_epv = {NULL, get_title, set_title, get_shade};
    static POA_Probe_Left__epv left = {NULL, flip};
    static POA_Probe_Right__epv right = {NULL, tell};
    static POA_Probe_Both__epv both = {NULL, echo, grow, itself, fail, NULL};
    static POA_Probe_Both__vepv vepv = {&base, &base_epv, &left, &right, &both};
    static POA_Probe_Both servant = {NULL, &vepv};

    CORBA_Environment ev = {0};
    CORBA_ORB orb = CORBA_ORB_init(NULL, NULL, "", &ev);
    PortableServer_POA poa = CORBA_ORB_resolve_initial_references(orb, "RootPOA", &ev);
    POA_Probe_Both__init(&servant, &ev);
    CORBA_free(PortableServer_POA_activate_object(poa, &servant, &ev));
    self = PortableServer_POA_servant_to_reference(poa, &servant, &ev);
    CORBA_char *ior = CORBA_ORB_object_to_string(orb, self, &ev);
    char *copy = g_strdup(ior);
    CORBA_free(ior);
    CORBA_Object_release(poa, &ev);
    CORBA_Object_release(orb, &ev);
    return copy;
}

static void check_values(Probe_Both both, CORBA_Environment *ev)
{
    Probe_Both__set_title(both, "Grüße", ev);
    CORBA_char *text = Probe_Both__get_title(both, ev);
    g_assert_cmpstr(text, ==, "Grüße");
    g_assert_cmpint(Probe_Both__get_shade(both, ev), ==, Probe_BLUE);
    Probe_Point same;
    const Probe_Point flipped = Probe_Both_flip(both, &(Probe_Point){3, 0.5}, &same, ev);
    g_assert_true(flipped.x == -3 && flipped.y == -0.5 && same.x == 3 && same.y == 0.5);

    CORBA_char *words[] = {text, NULL};
    CORBA_sequence_CORBA_string rows[] = {{0}, {2, 2, words, CORBA_FALSE}};
    Probe_Choice *back = Probe_Both_echo(
        both, &(Probe_Choice){Probe_GREEN, {.cells = {2, 2, rows, CORBA_FALSE}}}, ev);
    g_assert_true(back->_d == Probe_GREEN && back->_u.cells._length == 2 &&
                  back->_u.cells._buffer[0]._length == 0);
    g_assert_cmpstr(back->_u.cells._buffer[1]._buffer[0], ==, "Grüße");
    g_assert_cmpstr(back->_u.cells._buffer[1]._buffer[1], ==, "");
    CORBA_free(back);

    /* Long enough to be read in several steps. */
    Probe_Floats numbers = {300000, 300000, Probe_Floats_allocbuf(300000), CORBA_TRUE};
    CORBA_long count = 1;
    numbers._buffer[299999] = 1.5F;
    Probe_Both_grow(both, &text, &numbers, &count, ev);
    g_assert_true(g_str_equal(text, "Grüße!") && numbers._buffer[299999] == 3 && count == 2);
    CORBA_free(numbers._buffer);
    CORBA_free(text);
}

static void check_exceptions(Probe_Both both, CORBA_Environment *ev)
{
    Probe_Both_fail(both, 0, ev);
    const Probe_Refused *refused = CORBA_exception_value(ev);
    g_assert_true(ev->_major == CORBA_USER_EXCEPTION && refused->code == 42 &&
                  refused->detail._buffer[2] == 9);
    g_assert_cmpstr(CORBA_exception_id(ev), ==, ex_Probe_Refused);
    Probe_Both_fail(both, 1, ev);
    g_assert_cmpstr(CORBA_exception_id(ev), ==, ex_Probe_Bare);
    Probe_Both_fail(both, 2, ev);
    g_assert_cmpstr(CORBA_exception_id(ev), ==, ex_CORBA_NO_PERMISSION);
    g_assert_true(((CORBA_SystemException *)CORBA_exception_value(ev))->completed ==
                  CORBA_COMPLETED_MAYBE);
    g_assert_null(Probe_Both__get_title(CORBA_OBJECT_NIL, ev));
    g_assert_cmpstr(CORBA_exception_id(ev), ==, ex_CORBA_INV_OBJREF);
}

void c_client_check(const char *ior)
{
    g_assert_true(Probe_FAR == -5000000000LL && g_str_equal(Probe_WORD, "a \"b\""));
    CORBA_Environment ev = {0};
    CORBA_ORB orb = CORBA_ORB_init(NULL, NULL, "", &ev);
    Probe_Both both = CORBA_ORB_string_to_object(orb, ior, &ev);
    check_values(both, &ev);
    check_exceptions(both, &ev);
    CORBA_boolean was_nil = CORBA_FALSE;
    Probe_Base base = Probe_Both_itself(both, CORBA_OBJECT_NIL, &was_nil, &ev);
    g_assert_true(was_nil && CORBA_Object_is_a(base, Probe_Right__id, &ev) &&
                  ev._major == CORBA_NO_EXCEPTION);
    CORBA_Object_release(base, &ev);
    CORBA_Object_release(both, &ev);
    CORBA_Object_release(orb, &ev);
}
