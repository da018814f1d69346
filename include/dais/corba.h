/* The OMG C mapping of CORBA, spelled as ORBit2 spells it, on top of omniORB.
 *
 * Errors. Every call takes a CORBA_Environment last. Start one with
 * CORBA_exception_init, look at `_major` after the call, and end with
 * CORBA_exception_free. A call drops any exception that is still in it. After
 * an exception, results and out parameters are zero.
 *
 * Memory. In parameters stay the caller's. Results and out parameters are the
 * caller's to free: CORBA_free for strings, sequences and variable-length
 * structs, with all that they hold; CORBA_Object_release for references.
 * Structs and buffers come zeroed. Allocators abort when memory runs out.
 *
 * Text is UTF-8. A NULL string is sent as an empty one.
 *
 * Threads. Anything here may be called from any thread. Servants are called on
 * the ORB's threads, several at once. Stubs block until the reply comes. */
#ifndef DAIS_CORBA_H
#define DAIS_CORBA_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef uint8_t CORBA_boolean;
typedef uint8_t CORBA_octet;
typedef char CORBA_char;
typedef int16_t CORBA_short;
typedef uint16_t CORBA_unsigned_short;
typedef int32_t CORBA_long;
typedef uint32_t CORBA_unsigned_long;
typedef int64_t CORBA_long_long;
typedef uint64_t CORBA_unsigned_long_long;
typedef float CORBA_float;
typedef double CORBA_double;
typedef CORBA_char *CORBA_string;

#define CORBA_FALSE 0
#define CORBA_TRUE 1

/* Memory */

void CORBA_free(void *block);
CORBA_char *CORBA_string_alloc(CORBA_unsigned_long length);
CORBA_char *CORBA_string_dup(const CORBA_char *text);

/* A sequence frees its buffer only when its release flag is set. */
#define CORBA_sequence_set_release(sequence, flag) ((sequence)->_release = (flag))
#define CORBA_sequence_get_release(sequence) ((sequence)->_release)

/* Exceptions */

typedef enum {
    CORBA_NO_EXCEPTION,
    CORBA_USER_EXCEPTION,
    CORBA_SYSTEM_EXCEPTION
} CORBA_exception_type;

typedef enum {
    CORBA_COMPLETED_YES,
    CORBA_COMPLETED_NO,
    CORBA_COMPLETED_MAYBE
} CORBA_completion_status;

typedef struct {
    CORBA_unsigned_long minor;
    CORBA_completion_status completed;
} CORBA_SystemException;

typedef struct {
    CORBA_char *_id;
    CORBA_exception_type _major;
    void *_value;
} CORBA_Environment;

#define ex_CORBA_BAD_INV_ORDER "IDL:omg.org/CORBA/BAD_INV_ORDER:1.0"
#define ex_CORBA_BAD_OPERATION "IDL:omg.org/CORBA/BAD_OPERATION:1.0"
#define ex_CORBA_BAD_PARAM "IDL:omg.org/CORBA/BAD_PARAM:1.0"
#define ex_CORBA_COMM_FAILURE "IDL:omg.org/CORBA/COMM_FAILURE:1.0"
#define ex_CORBA_DATA_CONVERSION "IDL:omg.org/CORBA/DATA_CONVERSION:1.0"
#define ex_CORBA_IMP_LIMIT "IDL:omg.org/CORBA/IMP_LIMIT:1.0"
#define ex_CORBA_INITIALIZE "IDL:omg.org/CORBA/INITIALIZE:1.0"
#define ex_CORBA_INTERNAL "IDL:omg.org/CORBA/INTERNAL:1.0"
#define ex_CORBA_INV_OBJREF "IDL:omg.org/CORBA/INV_OBJREF:1.0"
#define ex_CORBA_MARSHAL "IDL:omg.org/CORBA/MARSHAL:1.0"
#define ex_CORBA_NO_IMPLEMENT "IDL:omg.org/CORBA/NO_IMPLEMENT:1.0"
#define ex_CORBA_NO_PERMISSION "IDL:omg.org/CORBA/NO_PERMISSION:1.0"
#define ex_CORBA_NO_RESOURCES "IDL:omg.org/CORBA/NO_RESOURCES:1.0"
#define ex_CORBA_OBJECT_NOT_EXIST "IDL:omg.org/CORBA/OBJECT_NOT_EXIST:1.0"
#define ex_CORBA_PERSIST_STORE "IDL:omg.org/CORBA/PERSIST_STORE:1.0"
#define ex_CORBA_TIMEOUT "IDL:omg.org/CORBA/TIMEOUT:1.0"
#define ex_CORBA_TRANSIENT "IDL:omg.org/CORBA/TRANSIENT:1.0"
#define ex_CORBA_UNKNOWN "IDL:omg.org/CORBA/UNKNOWN:1.0"

void CORBA_exception_init(CORBA_Environment *ev);
void CORBA_exception_free(CORBA_Environment *ev);
CORBA_char *CORBA_exception_id(CORBA_Environment *ev);
void *CORBA_exception_value(CORBA_Environment *ev);

/* Takes over `value`, which comes from the exception's __alloc. */
void CORBA_exception_set(CORBA_Environment *ev, CORBA_exception_type major, const CORBA_char *id,
                         void *value);
void CORBA_exception_set_system(CORBA_Environment *ev, const CORBA_char *id,
                                CORBA_completion_status completed);

/* References */

typedef struct CORBA_Object_type *CORBA_Object;
#define CORBA_OBJECT_NIL NULL

/* These three cannot fail, and accept NULL for `ev`. */
CORBA_Object CORBA_Object_duplicate(CORBA_Object object, CORBA_Environment *ev);
void CORBA_Object_release(CORBA_Object object, CORBA_Environment *ev);
CORBA_boolean CORBA_Object_is_nil(CORBA_Object object, CORBA_Environment *ev);

CORBA_boolean CORBA_Object_is_a(CORBA_Object object, const CORBA_char *id, CORBA_Environment *ev);
CORBA_boolean CORBA_Object_non_existent(CORBA_Object object, CORBA_Environment *ev);

/* The ORB */

typedef CORBA_Object CORBA_ORB;

/* Takes omniORB's -ORB options out of `argv`, which may be NULL. */
CORBA_ORB CORBA_ORB_init(int *argc, char **argv, const CORBA_char *orb_id, CORBA_Environment *ev);
/* Accepts IOR:, corbaloc: and corbaname:. */
CORBA_Object CORBA_ORB_string_to_object(CORBA_ORB orb, const CORBA_char *text,
                                        CORBA_Environment *ev);
CORBA_char *CORBA_ORB_object_to_string(CORBA_ORB orb, CORBA_Object object, CORBA_Environment *ev);
/* "RootPOA", or "omniINSPOA", whose object ids are whole keys for corbaloc. */
CORBA_Object CORBA_ORB_resolve_initial_references(CORBA_ORB orb, const CORBA_char *name,
                                                  CORBA_Environment *ev);
/* Blocks until CORBA_ORB_shutdown. Servants are called with or without it. */
void CORBA_ORB_run(CORBA_ORB orb, CORBA_Environment *ev);
void CORBA_ORB_shutdown(CORBA_ORB orb, CORBA_boolean wait, CORBA_Environment *ev);
void CORBA_ORB_destroy(CORBA_ORB orb, CORBA_Environment *ev);

/* Servants
 *
 * A servant is a struct that starts with a POA_X. Set its `vepv`, call
 * POA_X__init, and activate it, once. After deactivation, and when its last
 * call has returned, `finalize` is called: it should call POA_X__fini and may
 * free the struct. An operation left NULL raises NO_IMPLEMENT. */

typedef void *PortableServer_Servant;
typedef CORBA_Object PortableServer_POA;
typedef CORBA_Object PortableServer_POAManager;

typedef struct {
    void *_private;
    void (*finalize)(PortableServer_Servant servant, CORBA_Environment *ev);
} PortableServer_ServantBase__epv;

typedef struct {
    PortableServer_ServantBase__epv *_base_epv;
} PortableServer_ServantBase__vepv;

typedef struct {
    void *_private;
    PortableServer_ServantBase__vepv *vepv;
} PortableServer_ServantBase;

typedef struct {
    CORBA_unsigned_long _maximum, _length;
    CORBA_octet *_buffer;
    CORBA_boolean _release;
} PortableServer_ObjectId;

PortableServer_ObjectId *PortableServer_string_to_ObjectId(const CORBA_char *text,
                                                           CORBA_Environment *ev);
PortableServer_POAManager PortableServer_POA__get_the_POAManager(PortableServer_POA poa,
                                                                 CORBA_Environment *ev);
void PortableServer_POAManager_activate(PortableServer_POAManager manager, CORBA_Environment *ev);
PortableServer_ObjectId *PortableServer_POA_activate_object(PortableServer_POA poa,
                                                            PortableServer_Servant servant,
                                                            CORBA_Environment *ev);
void PortableServer_POA_activate_object_with_id(PortableServer_POA poa,
                                                const PortableServer_ObjectId *id,
                                                PortableServer_Servant servant,
                                                CORBA_Environment *ev);
void PortableServer_POA_deactivate_object(PortableServer_POA poa, const PortableServer_ObjectId *id,
                                          CORBA_Environment *ev);
CORBA_Object PortableServer_POA_id_to_reference(PortableServer_POA poa,
                                                const PortableServer_ObjectId *id,
                                                CORBA_Environment *ev);
/* In the root POA, this activates a servant that is not yet active. */
CORBA_Object PortableServer_POA_servant_to_reference(PortableServer_POA poa,
                                                     PortableServer_Servant servant,
                                                     CORBA_Environment *ev);

/* Additions to the standard mapping */

/* The largest message sent or accepted, unless -ORBgiopMaxMsgSize says otherwise. */
#define DAIS_ORB_MAX_MESSAGE 134217728

/* Calls through `object` raise TIMEOUT after this long; 0 waits for ever. */
void dais_orb_set_timeout(CORBA_Object object, CORBA_unsigned_long milliseconds);

/* Binds `object` at a corbaname: URL, making the contexts on the way. */
void dais_orb_bind_name(CORBA_ORB orb, const CORBA_char *url, CORBA_Object object,
                        CORBA_unsigned_long timeout_ms, CORBA_Environment *ev);

/* Lets a servant answer _is_a for one more repository id, a static string. */
void dais_orb_servant_alias(PortableServer_Servant servant, const CORBA_char *id);

/* Inside a servant's operation: the caller's address, such as
 * "giop:tcp:127.0.0.1:40112", and the name in its certificate. NULL if unknown. */
const CORBA_char *dais_orb_peer_address(void);
const CORBA_char *dais_orb_peer_identity(void);

/* Returns the port that a reference leads to, or 0. */
CORBA_unsigned_short dais_orb_port(CORBA_Object object);

/* Loads omniORB's TLS transport, and with it the options -ORBsslCAFile, -ORBsslKeyFile
 * and -ORBsslKeyPassword. Call it before CORBA_ORB_init. Returns NULL, or why it failed. */
const char *dais_orb_load_tls(void);

/* Sends the ORB's messages, unknown operations among them, to `log` instead of
 * standard error. Call it before CORBA_ORB_init. */
void dais_orb_set_log(void (*log)(const char *line));

#ifdef __cplusplus
}
#endif
#endif
