# Makes a group, reads it, and is called back.
source [file dirname [info script]]/listener.tcl

set group [call [call $session $ref _get_group_home] $ref create_group \
    in $State {name g rate 10 active 1 bias 0 deadband 0 locale 0} out $u32 rate]
expect $rate 10

set handles [column [call $group [seq $Result] create_entries in [seq $Entry] {
    {id {1 /plant/Tank%201/Level/value} path {} handle 1 type 0 active 1}
    {id {1 /plant/Tank%201/Count/value} path {} handle 2 type 3 active 1}
} out $Errors errors] server]
expect [column [call $group $States sync_read in $Source DS_CACHE in [seq $u64] $handles \
    out $Errors errors] value] {{7 5.0} {3 7}}

listen $group
await 1
expect [call $group $Errors sync_write in [seq [struct {handle {$u64} value {$Value}}]] \
    [list [list handle [lindex $handles 0] value {7 6.5}]]] {}
await 2
expect $heard {{{7 5.0} {3 7}} {{7 6.5}}}
call $session void destroy
