# Subscribes to one pathname in a view, and prints the value, quality and time of each callback.
#
#   tclsh watch.tcl ADDRESS VIEW PATHNAME
source [file dirname [info script]]/listener.tcl

set own [call $server $ref create_data_access_session_for_view in string {} in string [lindex $argv 1]]
set group [call [call $own $ref _get_group_home] $ref create_group \
    in $State {name g rate 0 active 1 bias 0 deadband 0 locale 0} out $u32 rate]
call $group [seq $Result] create_entries \
    in [seq $Entry] [list [list id [list 1 [lindex $argv 2]] path {} handle 1 type 0 active 1]] out $Errors errors
expect $errors {}

proc print {args} {
    foreach state $::last { puts "[lindex [dict get $state value] 1] [dict get $state opc] [dict get $state time]" }
    flush stdout
}
trace add variable last write print
listen $group
vwait forever
