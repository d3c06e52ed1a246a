package emit

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"text/template"

	"fsngen/rtl"
)

// Folder is what a design's files say about the folder that holds them.
type Folder struct {
	// Name begins the name of every module and file.
	Name, Board string
	// Command makes the design again.
	Command   string
	BlockRAMs int
	Images    []string
	// Capacity is that of each route pipeline.
	Capacity []RouteCapacity
}

// FileList names the Verilog files, one a line.
const FileList = "files.f"

// CoreFile is the name of a design's FuseSoC core.
func CoreFile(name string) string { return name + ".core" }

// ExampleFile is the name of the file that shows how to instantiate a design.
func ExampleFile(name string) string { return name + "_example.v" }

// topView fills top.v.tmpl, the C header and the FuseSoC core.
type topView struct {
	Folder
	Top      string
	Ports    []Port
	Bus      controlView
	Lookups  []lookupView
	Blocks   []blockView
	UserBits int
	Verilog  []string
}

// Render returns, by name, the Verilog, its list, the C header, the datasheet, the FuseSoC core and the example.
func (d *Top) Render(folder Folder) (map[string][]byte, error) {
	all := d.joined
	top := topView{Folder: folder, Top: folder.Name + "_top", Ports: d.Ports, Bus: d.controlView(), Lookups: all.lookups, Blocks: all.instances, UserBits: d.userBits}
	all.addModule(top.Bus.Module, "control.v.tmpl", top.Bus)
	all.addModule(rtl.Prefix+"top", "top.v.tmpl", top)

	set, err := d.templates(folder.Command)
	if err != nil {
		return nil, err
	}
	names, sources, err := renderModules(set, all.modules)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, name := range names {
		file := folder.prefixed(name) + ".v"
		files[file], top.Verilog = []byte(folder.prefixed(WithTimescale(sources[name]))), append(top.Verilog, file)
	}
	files[FileList] = []byte(strings.Join(top.Verilog, "\n") + "\n")

	for _, file := range []module{
		{folder.Name + ".h", "header.h.tmpl", top},
		{"datasheet.md", "datasheet.md.tmpl", datasheetView{top, all.tcams}},
		{CoreFile(folder.Name), "core.yaml.tmpl", top},
		{ExampleFile(folder.Name), "example.v.tmpl", newExampleView(top)},
	} {
		text, err := execute(set, file.template, file.view)
		if err != nil {
			return nil, err
		}
		files[file.name] = []byte(WithTimescale(text))
	}
	return files, nil
}

// renderModules returns the source of each module and of those that it needs, and their names with each before its first user.
func renderModules(set *template.Template, modules []module) (names []string, sources map[string]string, err error) {
	sources = map[string]string{}
	for _, m := range modules {
		source, err := execute(set, m.template, m.view)
		if err != nil {
			return nil, nil, err
		}
		if sources[m.name], err = declareConstants(source); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", m.name, err)
		}
		names = append(withFixedModules(names, sources, sources[m.name]), m.name)
	}
	return names, sources, nil
}

// moduleName matches the start of a module's or an image's name, but not the value of --name.
var moduleName = regexp.MustCompile(`(--name )?\b` + rtl.Prefix)

// prefixed gives the names in a text the design's own prefix.
func (f Folder) prefixed(text string) string {
	return moduleName.ReplaceAllStringFunc(text, func(match string) string {
		if match != rtl.Prefix {
			return match
		}
		return f.Name + "_"
	})
}

var instantiation = regexp.MustCompile(`(?m)^\s+(` + rtl.Prefix + `\w+) `)

// withFixedModules adds the modules of rtl/ that a source needs, each after those that it uses.
func withFixedModules(names []string, sources map[string]string, source string) []string {
	for _, match := range instantiation.FindAllStringSubmatch(source, -1) {
		name := match[1]
		if text, err := fs.ReadFile(rtl.Modules, name+".v"); err == nil && sources[name] == "" {
			sources[name] = string(text)
			names = append(withFixedModules(names, sources, sources[name]), name)
		}
	}
	return names
}

func execute(set *template.Template, name string, view any) (string, error) {
	var text strings.Builder
	err := set.ExecuteTemplate(&text, name, view)
	return text.String(), err
}
