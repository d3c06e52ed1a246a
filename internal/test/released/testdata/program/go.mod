module program

go 1.26.0

require fsngen v0.0.0

replace fsngen => ../../../../..
