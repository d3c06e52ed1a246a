package table

import (
	"cmp"
	"fmt"
	"math/bits"
)

// Value is the contents of a field, or a mask over one: a number of up to 128 bits.
type Value struct{ Hi, Lo uint64 }

// Number returns a value of up to 64 bits.
func Number(n uint64) Value { return Value{Lo: n} }

// Ones returns a value whose lowest count bits are set.
func Ones(count int) Value { return Value{^uint64(0), ^uint64(0)}.Shr(128 - count) }

// And returns v & w.
func (v Value) And(w Value) Value { return Value{v.Hi & w.Hi, v.Lo & w.Lo} }

// AndNot returns v &^ w.
func (v Value) AndNot(w Value) Value { return Value{v.Hi &^ w.Hi, v.Lo &^ w.Lo} }

// Or returns v | w.
func (v Value) Or(w Value) Value { return Value{v.Hi | w.Hi, v.Lo | w.Lo} }

// Xor returns v ^ w.
func (v Value) Xor(w Value) Value { return Value{v.Hi ^ w.Hi, v.Lo ^ w.Lo} }

// Shl returns v << n.
func (v Value) Shl(n int) Value {
	if n >= 64 {
		return Value{Hi: v.Lo << (n - 64)}
	}
	return Value{v.Hi<<n | v.Lo>>(64-n), v.Lo << n}
}

// Shr returns v >> n.
func (v Value) Shr(n int) Value {
	if n >= 64 {
		return Value{Lo: v.Hi >> (n - 64)}
	}
	return Value{v.Hi >> n, v.Lo>>n | v.Hi<<(64-n)}
}

// Add returns v + n, which may be negative, modulo 2^128.
func (v Value) Add(n int64) Value {
	lo, carry := bits.Add64(v.Lo, uint64(n), 0)
	return Value{v.Hi + uint64(n>>63) + carry, lo}
}

// Compare returns -1, 0 or 1 as v is less than, equal to or greater than w.
func (v Value) Compare(w Value) int {
	if v.Hi != w.Hi {
		return cmp.Compare(v.Hi, w.Hi)
	}
	return cmp.Compare(v.Lo, w.Lo)
}

// IsZero says whether no bit is set.
func (v Value) IsZero() bool { return v == Value{} }

// Bit says whether bit n is set; 0 is the least significant.
func (v Value) Bit(n int) bool { return v.Shr(n).Lo&1 != 0 }

// OnesCount is the number of bits set.
func (v Value) OnesCount() int { return bits.OnesCount64(v.Hi) + bits.OnesCount64(v.Lo) }

// String gives the value in hexadecimal, with 0x.
func (v Value) String() string {
	if v.Hi == 0 {
		return fmt.Sprintf("%#x", v.Lo)
	}
	return fmt.Sprintf("%#x%016x", v.Hi, v.Lo)
}
