# DAIS for Combat's dynamic invocation. The type codes are written from the
# specification, so this client shares not even the IDL with the server.
#
#   tclsh script.tcl ADDRESS [-ORB option]...
package require combat
set argv [corba::init -ORBHostName 127.0.0.1 {*}$argv]
fconfigure stdout -encoding utf-8

set u16 {unsigned short}
set u32 {unsigned long}
set u64 {unsigned long long}
set ref {Object IDL:omg.org/CORBA/Object:1.0}
proc struct {members} { list struct {} [uplevel 1 [list subst $members]] }
proc seq {type} { list sequence $type }

set Id [struct {container {$u64} fragment {$u64}}]
set ItemID [struct {resource {$Id} property {$Id}}]
set Value [list union {} short [list 1 $Id 2 string 3 string 4 boolean 5 long 6 $u32 7 double \
    8 [struct {real double imaginary double}] 9 $u64 10 $u64]]
set Named [list union {} short [list 0 $ItemID 1 string]]
set Quality [struct {opc {$u32} user {$u32}}]
set Source {enum {DS_CACHE DS_DEVICE}}
set Rights {enum {READABLE WRITEABLE READ_AND_WRITEABLE}}
set Node [struct {id {$Id} parent {$Id} label string descrip string type {$Id} is_leaf boolean}]
set Item [struct {id {$ItemID} label string value {$Value} quality {$Quality} time {$u64}
    rights {$Rights} scan_rate {$u32}}]
set SimpleState [struct {value {$Value} time {$u64} quality {$Quality} id {$Named}}]
set SimpleErrors [seq [struct {err {$u16} id {$Named} reason string}]]
set States [seq [struct {value {$Value} time {$u64} quality {$Quality} handle {$u32}}]]
set Errors [seq [struct {err {$u16} client {$u32} server {$u64} pathname string reason string}]]
set NULL {container 0 fragment 0}

# call OBJECT RESULT OPERATION ?MODE TYPE ARGUMENT?... ?-raises NAME?
proc call {object result operation args} {
    set parameters {}
    set arguments {}
    set raises {}
    foreach {mode type argument} $args {
        if {$mode eq "-raises"} {
            lappend raises [list exception IDL:omg.org/DAIS/$type:1.0 {reason string}]
        } else {
            lappend parameters [list $mode $type]
            lappend arguments $argument
        }
    }
    uplevel 1 [list corba::dii $object [list $result $operation $parameters $raises] {*}$arguments]
}

proc expect {actual expected} {
    if {$actual ne $expected} { error "expected <$expected>, got <$actual>" }
}

proc raised {script} {
    if {![catch {uplevel 1 $script} exception]} { error "nothing was raised by $script" }
    lindex $exception 0
}

proc column {rows key} { lmap row $rows { dict get $row $key } }

proc read_item {session pathname} {
    set io [call $session $::ref _get_simple_io_home]
    lindex [call $io [seq $::SimpleState] read in $::Source DS_CACHE \
        in [seq $::Named] [list [list 1 $pathname]] out $::SimpleErrors errors] 0
}

set server [corba::string_to_object [lindex $argv 0]]
set session [call $server $ref create_data_access_session in string {}]
