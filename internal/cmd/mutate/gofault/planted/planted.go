// Package planted holds the switches of the faults that are planted in Go. Only a mutant build
// imports it. Each function does what the code that it replaces did, unless its fault is the chosen one.
package planted

import (
	"cmp"
	"math/bits"
)

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// watched is the quick test that keeps a mutant nearly as fast as the product.
func watched(fault int) bool { return fault == choice.Fault || choice.Census }

// acts says whether a fault changes a value now. Its size is 1 where the change would alter
// something, or the bits of the count or value that a large-table fault cuts.
func acts(fault, size int) bool {
	if choice.Census {
		record(fault, size)
		return false
	}
	return size > choice.Bits
}

func either[T comparable](fault int, right, wrong T) T {
	if watched(fault) && right != wrong && acts(fault, 1) {
		return wrong
	}
	return right
}

// Kept says whether a statement is to run.
func Kept(fault int) bool { return either(fault, true, false) }

// True sticks a condition at true.
func True(fault int, b bool) bool { return either(fault, b, true) }

// False sticks a condition at false.
func False(fault int, b bool) bool { return either(fault, b, false) }

// Zero sticks a number at 0.
func Zero[T integer](fault int, n T) T { return either(fault, n, 0) }

// Next makes a number one too large.
func Next[T integer](fault int, n T) T { return either(fault, n, n+1) }

// Add is a + b, or a - b.
func Add[T integer](fault int, a, b T) T { return either(fault, a+b, a-b) }

// Subtract is a - b, or a + b.
func Subtract[T integer](fault int, a, b T) T { return either(fault, a-b, a+b) }

// And is a & b, or a | b.
func And[T integer](fault int, a, b T) T { return either(fault, a&b, a|b) }

// Or is a | b, or a & b.
func Or[T integer](fault int, a, b T) T { return either(fault, a|b, a&b) }

// Less is a < b, or a <= b.
func Less[T cmp.Ordered](fault int, a, b T) bool { return either(fault, a < b, a <= b) }

// AtMost is a <= b, or a < b.
func AtMost[T cmp.Ordered](fault int, a, b T) bool { return either(fault, a <= b, a < b) }

// More is a > b, or a >= b.
func More[T cmp.Ordered](fault int, a, b T) bool { return either(fault, a > b, a >= b) }

// AtLeast is a >= b, or a > b.
func AtLeast[T cmp.Ordered](fault int, a, b T) bool { return either(fault, a >= b, a > b) }

func tooLarge(fault int, n uint64) bool { return watched(fault) && acts(fault, bits.Len64(n)) }

// Wrap keeps only the low bits of a number.
func Wrap[T integer](fault int, n T) T {
	if n > 0 && tooLarge(fault, uint64(n)) {
		return n & (1<<choice.Bits - 1)
	}
	return n
}

// Head keeps only the first items of a list.
func Head[S ~[]E, E any](fault int, list S) S {
	if len(list) > 0 && tooLarge(fault, uint64(len(list)-1)) {
		return list[:1<<choice.Bits]
	}
	return list
}

// Stops counts a loop's turns, and says when it is to end early.
func Stops(fault int, turns *uint64) bool {
	*turns++
	return tooLarge(fault, *turns-1)
}
