// Package check holds what checks a design: stimulus, scoreboards, shrinking, queries and the report.
package check
