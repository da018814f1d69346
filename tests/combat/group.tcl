# Makes a group, reads it, and is called back.
source [file dirname [info script]]/dais.tcl

# A Combat servant needs its interface in the repository. SimpleValue is cut down to
# the two arms that will come.
combat::ir add {
    {union {IDL:Value:1.0 Value 1.0} short {{3 text string} {7 number double}} {}}
    {struct {IDL:State:1.0 State 1.0} {{value IDL:Value:1.0} {time {unsigned long long}}
        {opc {unsigned long}} {user {unsigned long}} {handle {unsigned long}}} {}}
    {interface {IDL:Callback:1.0 Callback 1.0} {} {
        {operation {IDL:Callback/on_data_change:1.0 on_data_change 1.0} void
            {{in transaction {unsigned long}} {in good boolean} {in states {sequence IDL:State:1.0}}} {}}
    }}
}

itcl::class Listener {
    inherit PortableServer::ServantBase
    public method _Interface {} { return ::Callback }
    public method on_data_change {transaction good states} { lappend ::heard [column $states value] }
}

proc await {count} {
    while {[llength $::heard] < $count} { vwait ::heard }
}

set State [struct {name string rate {$u32} active boolean bias long deadband double locale {$u32}}]
set group [call [call $session $ref _get_group_home] $ref create_group \
    in $State {name g rate 10 active 1 bias 0 deadband 0 locale 0} out $u32 rate]
expect $rate 10

set Entry [struct {id {$Named} path string handle {$u32} type short active boolean}]
set Result [struct {server {$u64} client {$u32} rights {$Rights} type short}]
set handles [column [call $group [seq $Result] create_entries in [seq $Entry] {
    {id {1 /plant/Tank%201/Level/value} path {} handle 1 type 0 active 1}
    {id {1 /plant/Tank%201/Count/value} path {} handle 2 type 3 active 1}
} out $Errors errors] server]
expect [column [call $group $States sync_read in $Source DS_CACHE in [seq $u64] $handles \
    out $Errors errors] value] {{7 5.0} {3 7}}

set heard {}
set poa [corba::resolve_initial_references RootPOA]
[$poa the_POAManager] activate
call $group void _set_callback in $ref [$poa id_to_reference [$poa activate_object [Listener #auto]]]
await 1
expect [call $group $Errors sync_write in [seq [struct {handle {$u64} value {$Value}}]] \
    [list [list handle [lindex $handles 0] value {7 6.5}]]] {}
await 2
expect $heard {{{7 5.0} {3 7}} {{7 6.5}}}
call $session void destroy
