package gofault

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/cmd/mutate/score"
)

// fault is one change to the Go source, behind a switch.
type fault struct {
	// Identity has no design, and its module is the package and the function.
	score.Identity
	pkg string
	// number is from 1. A large fault acts only on counts and values of more than some number of bits.
	number int
	large  bool
}

// edit puts text in place of some bytes of a file, or of none.
type edit struct {
	offset, length int
	text           string
	// order sorts the edits at one offset: closings, the inner first, and then openings, the outer first.
	order int
	// fault is the number of the one that it is part of.
	fault int
}

func (f *finder) offset(at token.Pos) int { return f.positions.Offset(at) }

func oneLine(source []byte) string { return strings.Join(strings.Fields(string(source)), " ") }

func (f *finder) text(n ast.Node) string {
	return oneLine(f.source[f.offset(n.Pos()):f.offset(n.End())])
}

// add lists a fault, and returns its number.
func (f *finder) add(n ast.Node, change string, large bool) int {
	from := f.offset(n.Pos())
	line, _, _ := bytes.Cut(f.source[bytes.LastIndexByte(f.source[:from], '\n')+1:], []byte("\n"))
	own, _, _ := bytes.Cut(f.source[from:f.offset(n.End())], []byte("\n"))
	key := [2]string{oneLine(line), "`" + strings.TrimSuffix(oneLine(own), " {") + "` " + change}
	id := score.Identity{Module: f.function, Text: key[0], Change: key[1]}
	if f.seen[key]++; f.seen[key] > 1 {
		id.Change += fmt.Sprintf(" (occurrence %d)", f.seen[key])
	}
	f.program.faults = append(f.program.faults, &fault{Identity: id, pkg: f.pkg, number: len(f.program.faults) + 1, large: large})
	return len(f.program.faults)
}

// edit adds to the fault that was listed last.
func (f *finder) edit(at token.Pos, length int, text string, order int) {
	f.edits = append(f.edits, edit{f.offset(at), length, text, order, len(f.program.faults)})
}

// surround relies on the search's order, in which an outer node's edits come before those of the nodes within it.
func (f *finder) surround(n ast.Node, before, after string) {
	order := len(f.edits) + 1
	f.edit(n.Pos(), 0, before, order)
	f.edit(n.End(), 0, after, -order)
}

func (f *finder) call(e ast.Expr, name string, number int) {
	f.surround(e, fmt.Sprintf(" planted.%s(%d, ", name, number), ")")
}

// partOperands makes an operation's operands the arguments of the call that surrounds it.
func (f *finder) partOperands(e *ast.BinaryExpr) {
	f.edit(e.OpPos, len(e.Op.String()), ",", 0)
}

func (f *finder) drop(s ast.Stmt) {
	f.surround(s, fmt.Sprintf("if planted.Kept(%d) { ", f.add(s, "dropped", false)), " }")
}

func (f *finder) stop(loop ast.Stmt, body *ast.BlockStmt) {
	number := f.add(loop, "stops early", true)
	f.surround(loop, fmt.Sprintf("var turns%d uint64; ", number), "")
	f.edit(body.Lbrace, 1, fmt.Sprintf("{ if planted.Stops(%d, &turns%[1]d) { break }; ", number), 0)
}

// planted returns the source with the wanted faults behind their switches, on the same lines as before.
func (f *file) planted(wanted func(number int) bool) (text []byte) {
	edits := slices.DeleteFunc(slices.Clone(f.edits), func(e edit) bool { return !wanted(e.fault) })
	if len(edits) > 0 {
		edits = append(edits, edit{offset: f.importAt, text: fmt.Sprintf("; import %q", reflect.TypeFor[planted.Choice]().PkgPath())})
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(a.order, b.order)) })
	copied := 0
	for _, e := range edits {
		text = append(append(text, f.source[copied:e.offset]...), e.text...)
		copied = e.offset + e.length
	}
	return append(text, f.source[copied:]...)
}

func everyFault(int) bool { return true }

// build makes the command with the wanted faults, in dir. The source tree is left as it is.
func (p *program) build(ctx context.Context, dir string, wanted func(number int) bool) (mutant, error) {
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for i, f := range p.files {
		overlay.Replace[f.path] = filepath.Join(dir, fmt.Sprint(i, "_", filepath.Base(f.path)))
		if err := os.WriteFile(overlay.Replace[f.path], f.planted(wanted), 0o666); err != nil {
			return "", err
		}
	}
	text, _ := json.Marshal(overlay) // strings always encode
	overlayPath, path := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "mutant.exe")
	if err := os.WriteFile(overlayPath, text, 0o666); err != nil {
		return "", err
	}
	_, err := p.goTool(ctx, "build", "-overlay", overlayPath, "-buildvcs=false", "-ldflags=-s -w", "-o", path, p.command)
	return mutant(path), err
}
