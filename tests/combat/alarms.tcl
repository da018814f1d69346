# Raises an alarm, hears of it, acknowledges it, clears it and disables it.
#
#   tclsh alarms.tcl ADDRESS SOURCE SPACE
source [file dirname [info script]]/dais.tcl

set events [call $server $ref create_alarms_and_events_session in string {}]
set sources [call $events $ref _get_source_home]
set conditions [call $events $ref _get_source_condition_home]
set flow [lindex [call $sources [seq $Id] get_ids in [seq string] [lindex $argv 1]] 0]
set level [lindex [call [call $events $ref _get_condition_space_home] [seq $Id] get_ids in [seq string] [lindex $argv 2]] 0]

set Alarm [struct {source {$Id} space {$Id}}]
set Description [struct {id {$Alarm} state {$u32} active {$u32} logic string severity {$u32} text string
    quality {$Quality} acked {$u64} since {$u64} raised {$u64} cleared {$u64} by string comment string
    values {[seq [struct {property {$::Id} value {$::Value}}]]}}]
set alarm [list source $flow space $level]

proc state {} {
    set found [call $::conditions $::Description find in $::Alarm $::alarm in [seq $::Id] {}]
    list [dict get $found state] [dict get $found active]
}

proc write {number} {
    expect [call [call $::session $::ref _get_simple_io_home] $::SimpleErrors write \
        in [seq [struct {id {$::Named} value {$::Value}}]] \
        [list [list id [list 1 [lindex $::argv 1]/value] value [list 7 $number]]]] {}
}

# A Combat servant needs its interface in the repository. The three parts of an event
# are laid end to end, which is the same on the wire.
proc members {words} { lmap {name type} [uplevel 1 [list subst $words]] { list $name $type } }
combat::ir add [list \
    [list struct {IDL:Id:1.0 Id 1.0} [members {container {$u64} fragment {$u64}}] {}] \
    [list struct {IDL:Event:1.0 Event 1.0} [members {source IDL:Id:1.0 pathname string time {$u64}
        message string format {$u16} category IDL:Id:1.0 category_name string severity {$u32}
        values {sequence long} actor string space_name string space IDL:Id:1.0 condition string
        number {$u32} ack_required boolean active_time {$u64} cookie IDL:Id:1.0 changes {$u32}
        state {$u32} opc {$u32} user {$u32}}] {}] \
    {interface {IDL:Callback:1.0 Callback 1.0} {} {
        {operation {IDL:Callback/on_event:1.0 on_event 1.0} void
            {{in refresh boolean} {in last boolean} {in events {sequence IDL:Event:1.0}}} {}}
    }}]

itcl::class Listener {
    inherit PortableServer::ServantBase
    public method _Interface {} { return ::Callback }
    public method on_event {refresh last events} {
        foreach event $events { if {[dict get $event format] == 4} { lappend ::heard $event } }
    }
}

set heard {}
set State [struct {active boolean buffer {$u32} size {$u32} alive {$u32}}]
set subscription [call [call $events $ref _get_subscription_home] $ref create_subscription \
    in $State {active 1 buffer 0 size 0 alive 0} out $State revised]
set poa [corba::resolve_initial_references RootPOA]
[$poa the_POAManager] activate
call $subscription void _set_callback in $ref [$poa id_to_reference [$poa activate_object [Listener #auto]]]

# A mirror knows an alarm only from its first event, which follows the write's reply.
set own [expr {[lindex $argv 2] eq "Level"}]
if {$own} { expect [state] {5 0} }
write 5
if {$own} { expect [state] {3 4} }
while {[llength $heard] < 1} { vwait heard }
expect [state] {3 4}
set raised [lindex $heard 0]
call $conditions [seq $Description] ack_condition in string tcl in string {} \
    in [seq [struct {id {$Alarm} time {$u64} cookie {$Id}}]] \
    [list [list id $alarm time [dict get $raised active_time] cookie [dict get $raised cookie]]]
write 50
call $sources [seq [struct {err {$u16} id {$Id} reason string}]] disable_conditions in [seq $Id] [list $flow]
while {[llength $heard] < 4} { vwait heard }
expect [column $heard state] {3 7 5 4}
expect [column $heard changes] {3 2 1 4}
call $events void destroy
