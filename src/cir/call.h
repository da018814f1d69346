/* One operation being carried out, whatever it came wrapped in. */
#pragma once

#include "cir/cir.h"
#include "import/cir_forms.h"

#define DAIS_CIR_MAX_PATTERNS 1000 /* In one request. */

typedef struct {
    DaisCir *cir;
    const xmlNode *element; /* The operation's own. */
    bool candidate;         /* It is of RC2 or RC3. */

    DaisCirEdit *edit; /* Of a command. */
    char *cirid;       /* For RC2's CreateEquivalentEntryResponse. */
    GArray *hits;      /* Of a query... */
    DaisPin *pin;      /* ...which this keeps meaningful. */
    unsigned patterns;
} DaisCirCall;

typedef bool (*DaisCirHandler)(DaisCirCall *call, GError **error);

enum { DAIS_CIR_RC2 = 1, DAIS_CIR_RC3 = 2, DAIS_CIR_RC = 3, DAIS_CIR_FINAL = 4, DAIS_CIR_ALL = 7 };

typedef struct {
    const char *name;
    unsigned versions; /* Whose WSDL has it. With none, it is another name for RC to use. */
    bool is_query;
    DaisCirHandler handle;
    unsigned faults; /* A bit for each DaisCirFault that it declares. */
} DaisCirOperation;

/* Ends with a row of zeros. */
extern const DaisCirOperation DAIS_CIR_OPERATIONS[];
extern const char *const DAIS_CIR_FAULT_NAMES[DAIS_CIR_N_FAULTS];

/* call.c */

/* Finds the operation, and carries it out for a caller in this role. */
bool dais_cir_perform(DaisCirCall *call, DaisRole role, GError **error);
void dais_cir_call_clear(DaisCirCall *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisCirCall, dais_cir_call_clear)

/* Refuses an element with a child that is not among the names, or with none of the first. */
bool dais_cir_expect(const xmlNode *element, bool required, const char *const *names,
                     GError **error);
#define DAIS_CIR_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The members of a key, in the order of its struct. */
extern const char *const DAIS_CIR_KEY_NAMES[];

typedef struct {
    DaisCirKey key;
    char *texts[6];
} DaisCirHeldKey;

/* Reads the first `count` members of a key from the children with these names. */
bool dais_cir_read_key(const xmlNode *element, const char *const *names, unsigned count,
                       DaisCirHeldKey *held, GError **error);
void dais_cir_held_key_clear(DaisCirHeldKey *held);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisCirHeldKey, dais_cir_held_key_clear)

/* reply.c */

/* The fault element for an error of DAIS_CIR_FAULT. */
void dais_cir_write_fault(const DaisCirCall *call, const GError *error, GString *out);
/* The response element, then `ending`; streamed if it is long. */
void dais_cir_respond(DaisCirCall *call, const char *ending, DaisRequest *request);

/* commands.c, under DAIS_EDIT; and queries.c, under DAIS_WALK */
bool dais_cir_create_registry(DaisCirCall *call, GError **error);
bool dais_cir_create_equivalents(DaisCirCall *call, GError **error);
bool dais_cir_update_registry(DaisCirCall *call, GError **error);
bool dais_cir_update_cirid(DaisCirCall *call, GError **error);
bool dais_cir_delete_container(DaisCirCall *call, GError **error);
bool dais_cir_delete_each(DaisCirCall *call, GError **error);
bool dais_cir_get_registry(DaisCirCall *call, GError **error);
bool dais_cir_get_equivalents(DaisCirCall *call, GError **error);
bool dais_cir_get_by_cirid(DaisCirCall *call, GError **error);

/* bod.c */
bool dais_cir_is_bod(const xmlNode *root);
/* False only for a BOD that cannot be understood or carried out; a fault is an answer. */
bool dais_cir_serve_bod(DaisRequest *request, const xmlNode *root, GError **error);

/* wsdl.c */
bool dais_cir_serve_wsdl(DaisRequest *request, GError **error);
