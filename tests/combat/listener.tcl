# The types of a group, and a callback that adds what it hears to ::heard.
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
    public method on_data_change {transaction good states} { lappend ::heard [column $states value]; set ::last $states }
}

proc await {count} {
    while {[llength $::heard] < $count} { vwait ::heard }
}

set State [struct {name string rate {$u32} active boolean bias long deadband double locale {$u32}}]
set Entry [struct {id {$Named} path string handle {$u32} type short active boolean}]
set Result [struct {server {$u64} client {$u32} rights {$Rights} type short}]

proc listen {group} {
    set ::heard {}
    set poa [corba::resolve_initial_references RootPOA]
    [$poa the_POAManager] activate
    call $group void _set_callback in $::ref [$poa id_to_reference [$poa activate_object [Listener #auto]]]
}
