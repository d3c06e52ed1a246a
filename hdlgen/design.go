// Package hdlgen writes and opens design folders: Verilog, boot images and their description.
package hdlgen

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/internal/sys/quote"
)

// Format is the latest version of the design folder, which this release reads and writes. A design that
// needs nothing new is still written as version 1, so that earlier releases can drive it.
const Format = 2

const firstFormat = 1

const (
	manifestFile = "design.json"
	generator    = "fsngen"
)

// Design is a design folder, as its design.json describes it.
type Design struct {
	Dir       string `json:"-"`
	Format    int    `json:"format"`
	Generator string `json:"generator"`
	Name      string `json:"name"`
	Top       string `json:"top"`
	Board     string `json:"board"`
	Config    Config `json:"config"`
	// PredictedBlockRAMs is the need on Board, queues and the board top included. The BlockRAMs method gives the core's alone.
	PredictedBlockRAMs int `json:"block_rams"`
	// PredictedLUTs estimates what synthesis reports on Board with the board top, and PredictedCoreLUTs
	// with the measuring wrapper. Both are 0 in a folder from a release that made no estimate.
	PredictedLUTs     int `json:"luts,omitempty"`
	PredictedCoreLUTs int `json:"core_luts,omitempty"`

	Routes *Routes `json:"routes,omitempty"`
	Flows  *Flows  `json:"flows,omitempty"`
	TCAM   *TCAM   `json:"tcam,omitempty"`
	Groups *Groups `json:"groups,omitempty"`
	Labels *Labels `json:"labels,omitempty"`
	Switch *Switch `json:"switch,omitempty"`

	Streams []Stream `json:"streams"`
	Bus     Bus      `json:"bus"`
	// Ports lists the top module's ports, clk and rst among them.
	Ports []Port `json:"ports"`
	// Files holds the SHA-256 of every other file, as it was generated.
	Files map[string]string `json:"files"`
	// Withheld names the files that Generate left out, because the user has files of those names in Dir.
	Withheld []string `json:"-"`
}

// Open reads a design folder.
func Open(dir string) (*Design, error) {
	d, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, manifestFile)
	if d.Format > Format {
		return nil, fmt.Errorf("%s: format %d is newer than this fsngen, which reads up to %d; upgrade fsngen",
			path, d.Format, Format)
	}
	if err := d.check(); err != nil {
		return nil, fmt.Errorf("%s: %w; generate the design again", path, err)
	}
	return d, nil
}

func readManifest(dir string) (*Design, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no design (it has no %s); make one with fsngen -o %s", dir, manifestFile, quote.Path(dir))
	} else if err != nil {
		return nil, err
	}
	d := &Design{Dir: dir}
	if err := json.Unmarshal(text, d); err != nil {
		return nil, fmt.Errorf("%s: %w; generate the design again in a new folder", path, err)
	}
	if d.Generator != generator || d.Format < firstFormat {
		return nil, fmt.Errorf("%s was not written by fsngen; name a design folder", path)
	}
	return d, nil
}

// check makes sure that the parts of the description agree, so that no user of it need do so.
func (d *Design) check() error {
	if !validName.MatchString(d.Name) || d.Top != d.Name+"_top" {
		return errors.New("its name and top module do not agree")
	}
	if err := d.Config.Check(); err != nil {
		return err
	}
	for name := range d.Files {
		if name != filepath.Base(name) || !filepath.IsLocal(name) {
			return fmt.Errorf("it lists %q, which is outside the folder", name)
		}
	}
	if err := d.checkNames(); err != nil {
		return err
	}
	for _, b := range d.blocks() {
		if err := b.open(); err != nil {
			return err
		}
	}
	for _, stream := range d.Streams {
		if err := emit.CheckQueues(stream.Links); err != nil {
			return err
		}
	}
	return emit.CheckBus(d.Bus, d.memories())
}

var signalName = regexp.MustCompile(`^[A-Za-z]\w*$`)

// checkNames guards the C++ and the Verilog that these names are pasted into.
func (d *Design) checkNames() error {
	for _, port := range d.Ports {
		if !signalName.MatchString(port.Name) {
			return fmt.Errorf("its port %q is not a Verilog name", port.Name)
		}
	}
	for _, stream := range d.Streams {
		if !signalName.MatchString(stream.Name) {
			return fmt.Errorf("its stream %q is not a Verilog name", stream.Name)
		}
	}
	return nil
}

// VerilogFiles returns the lines of files.f, which name the Verilog relative to Dir.
func (d *Design) VerilogFiles() ([]string, error) {
	text, err := os.ReadFile(filepath.Join(d.Dir, emit.FileList))
	if err != nil {
		return nil, err
	}
	files := strings.Fields(string(text))
	for _, name := range files {
		if !filepath.IsLocal(name) || strings.ContainsAny(name[:1], "-+") {
			return nil, fmt.Errorf("%s: %q is not a file in the design folder; list Verilog files only, one a line",
				filepath.Join(d.Dir, emit.FileList), name)
		}
	}
	return files, nil
}

// Images names the boot images, relative to Dir.
func (d *Design) Images() []string { return imagesAmong(maps.Keys(d.Files)) }

func imagesAmong(names iter.Seq[string]) []string {
	return slices.DeleteFunc(slices.Sorted(names), func(name string) bool { return filepath.Ext(name) != ".hex" })
}

// Altered returns those of the named files that are not as they were generated.
func (d *Design) Altered(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		content, err := os.ReadFile(filepath.Join(d.Dir, name))
		return err == nil && digest(content) == d.Files[name]
	})
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// BlockRAMs predicts the block RAMs that synthesis for a family spends on the design.
func (d *Design) BlockRAMs(family constraints.Family) int {
	target := emit.NewTarget(family, d.Config.UserBits).RAM
	blocks := target.Blocks(d.memories()) + target.Blocks(d.hiddenMemories())
	for _, stream := range d.Streams {
		blocks += target.Blocks(d.target().Queues(stream))
	}
	return blocks
}

func (d *Design) target() emit.Target {
	board, _ := constraints.Find(d.Board)
	return emit.NewTarget(board.Family, d.Config.UserBits)
}

func (d *Design) imageFile(spec *memory.Spec, bank memory.Bank) string {
	return d.Name + "_" + spec.Name + bank.Suffix + ".hex"
}

// Boots says whether the writes that load emits give exactly the design's boot images. They may
// not, if another release generated it or its copy of a table has been edited.
//
// Deprecated: It serves fsngen's own packages.
func (d *Design) Boots(load func(emit func(memory.Write))) bool {
	images := memory.NewImages(d.memories())
	load(images.Apply)
	for spec, image := range images {
		for _, bank := range spec.Physical() {
			if digest(image.Hex(bank)) != d.Files[d.imageFile(spec, bank)] {
				return false
			}
		}
	}
	return true
}
