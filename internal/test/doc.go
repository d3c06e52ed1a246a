// Package test holds the helpers that tests share, and the tests that span many packages.
package test
