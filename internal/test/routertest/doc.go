// Package routertest runs fsngen offload among real hosts, beside a plain Linux router, and under BIRD.
package routertest
