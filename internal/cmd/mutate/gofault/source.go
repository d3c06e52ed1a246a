package gofault

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// listed is a package as `go list` describes it.
type listed struct {
	Name, ImportPath, Dir, Export string
	GoFiles                       []string
	Module                        struct{ Main bool }
}

// program is a command's source, and the faults that it could have.
type program struct {
	dir, command string
	packages     []listed
	files        []*file
	faults       []*fault
}

// file is one source file, and the edits that plant its faults.
type file struct {
	path   string
	source []byte
	edits  []edit
	// importAt is where the package clause ends.
	importAt int
}

func (p *program) goTool(ctx context.Context, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = p.dir, &complaint
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, &complaint)
	}
	return output, nil
}

// readProgram finds the faults of the named packages, among those that a command in dir is built from.
func readProgram(ctx context.Context, dir, command string, names []string) (*program, error) {
	p := &program{dir: dir, command: command}
	output, err := p.goTool(ctx, "list", "-deps", "-export", "-json=Name,ImportPath,Dir,Export,GoFiles,Module", command)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for list := json.NewDecoder(bytes.NewReader(output)); list.More(); {
		var pkg listed
		if err := list.Decode(&pkg); err != nil {
			return nil, err
		}
		p.packages, exports[pkg.ImportPath] = append(p.packages, pkg), pkg.Export
	}
	positions := token.NewFileSet()
	imports := importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, name := range names {
		pkg, err := p.named(name)
		if err == nil {
			err = p.readPackage(pkg, positions, imports)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// named finds a package of this module wherever its folder is.
func (p *program) named(name string) (listed, error) {
	var found []listed
	for _, pkg := range p.packages {
		if pkg.Name == name && pkg.Module.Main {
			found = append(found, pkg)
		}
	}
	if len(found) != 1 {
		return listed{}, fmt.Errorf("%s is built from %d packages named %s, not 1; correct the names in gofault/draw.go", p.command, len(found), name)
	}
	return found[0], nil
}

func (p *program) readPackage(pkg listed, positions *token.FileSet, imports types.Importer) (err error) {
	files, trees := make([]*file, len(pkg.GoFiles)), make([]*ast.File, len(pkg.GoFiles))
	for i, name := range pkg.GoFiles {
		files[i] = &file{path: filepath.Join(pkg.Dir, name)}
		if files[i].source, err = os.ReadFile(files[i].path); err != nil {
			return err
		}
		if trees[i], err = parser.ParseFile(positions, files[i].path, files[i].source, parser.SkipObjectResolution); err != nil {
			return err
		}
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if _, err := (&types.Config{Importer: imports}).Check(pkg.ImportPath, positions, trees, info); err != nil {
		return err
	}
	p.files = append(p.files, files...)
	for i, tree := range trees {
		f := finder{program: p, file: files[i], pkg: pkg.Name, info: info, positions: positions.File(tree.Pos())}
		f.search(tree)
	}
	return nil
}
