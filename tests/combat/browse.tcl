# Browses, reads and writes the test plant.
source [file dirname [info script]]/dais.tcl

set Status [struct {start {$u64} now {$u64} state {enum {RUNNING FAILED NOCONFIG SUSPENDED TEST}}
    sessions {$u32} major {$u32} minor {$u32} build {$u32} vendor string}]
expect [dict get [call $server $Status _get_status] vendor] daisd
expect [dict get [call $server $Status status] state] RUNNING
expect [lrange [call $server [seq string] find_views] 0 1] {default schema}
expect [raised {
    call $server $ref create_data_access_session_for_view in string x in string y \
        -raises Server/InvalidView
}] IDL:omg.org/DAIS/Server/InvalidView:1.0
expect [raised {call $server void shut_the_door}] IDL:omg.org/CORBA/BAD_OPERATION:1.0

set nodes [call $session $ref node_home]
set ids [call $nodes [seq $Id] get_ids in [seq string] [list /plant "/plant/K\u00fchler" /plant/Pump]]
set children [call $nodes $ref find_by_parent in $Id [lindex $ids 0] in string {*/[KT]*}]
expect [call $children $u32 max_left] 3
expect [call $children boolean next_n in $u32 10 out [seq $Node] batch] 0
expect [column $batch label] [list "K\u00fchler" {Tank 1} {Tank 2}]
call $children void destroy
expect [raised {call $children void reset}] IDL:omg.org/CORBA/OBJECT_NOT_EXIST:1.0
expect [raised {
    call $nodes $Node find in $Id {container 1 fragment 1} -raises Node/IHome/UnknownResourceID
}] IDL:omg.org/DAIS/Node/IHome/UnknownResourceID:1.0

set inner [call $nodes $ref find_by_parent in $Id [lindex $ids 1] in string {}]
call $inner boolean next_n in $u32 1 out [seq $Node] batch
puts [dict get [lindex $batch 0] descrip]

set items [call $session $ref _get_item_home]
set fields [call $items $ref find_by_parent in $Id [lindex $ids 2] in string {} in short 7 \
    in $Rights WRITEABLE]
call $fields boolean next_n in $u32 10 out [seq $Item] batch
expect [column $batch value] {{7 3.5} {7 50.0}}

set io [call $session $ref _get_simple_io_home]
set Update [struct {id {$Named} value {$Value}}]
set failed [call $io $SimpleErrors write in [seq $Update] {
    {id {1 {/plant/Tank 1/Level/value}} value {3 2.25}}
    {id {1 {/plant/Tank 1/Count/value}} value {8 {real 1 imaginary 1}}}
}]
expect [column $failed err] 6
expect [dict get [read_item $session /plant/Tank%201/Level/value] value] {7 2.25}
call $session void destroy
