# Reads one number from the cache, and then from the device by one of three ways.
#
#   tclsh device.tcl ADDRESS PATHNAME simple|sync|refresh
source [file dirname [info script]]/listener.tcl

lassign $argv address pathname way
set group [call [call $session $ref _get_group_home] $ref create_group \
    in $State {name g rate 0 active 1 bias 0 deadband 0 locale 0} out $u32 rate]
set handles [column [call $group [seq $Result] create_entries \
    in [seq $Entry] [list [list id [list 1 $pathname] path {} handle 1 type 0 active 1]] out $Errors errors] server]
proc show {state} { puts [lindex [dict get $state value] 1] }
show [read_item $session $pathname]

if {$way eq "simple"} {
    show [lindex [call [call $session $ref _get_simple_io_home] [seq $SimpleState] read \
        in $Source DS_DEVICE in [seq $Named] [list [list 1 $pathname]] out $SimpleErrors errors] 0]
} elseif {$way eq "sync"} {
    show [lindex [call $group $States sync_read in $Source DS_DEVICE in [seq $u64] $handles out $Errors errors] 0]
} else {
    call $group void _set_enabled in boolean 0
    listen $group
    call $group $u32 refresh in $Source DS_DEVICE in $u32 1
    await 1
    show [lindex $last 0]
}
call $session void destroy
