# Prints the type, value, quality and time of each item named after the address.
source [file dirname [info script]]/dais.tcl

foreach pathname [lrange $argv 1 end] {
    set state [read_item $session $pathname]
    puts "[dict get $state value] [dict get $state quality opc] [dict get $state time]"
}
call $session void destroy
