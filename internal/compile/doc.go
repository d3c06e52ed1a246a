// Package compile holds the compilers, one for each block. They turn tables into memory layouts, images and ordered bus writes.
package compile
