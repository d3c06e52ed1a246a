package synth

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// core is what the flow needs to know about a design.
type core struct {
	// design is needed for the board top only.
	design *hdlgen.Design
	dir    string
	top    string
	ports  []hdlgen.Port
	// verilog and images are relative to dir.
	verilog, images []string
	// blockRAMs is the predicted need on the family being built for.
	blockRAMs int
	// packsTightly spends some LUTs on letting flip-flops share tiles.
	packsTightly bool
}

// onBoard is the core as it is built in a board top. There a design with flow tables has so many flip-flops that, with
// Yosys's many small resets, the placer may find no room for them.
func (c core) onBoard() core {
	c.packsTightly = c.design != nil && c.design.Flows != nil
	return c
}

func (c core) files() []string { return slices.Concat(c.verilog, c.images) }

// validate guards the Yosys script and the wrapper, into which these names are pasted.
func (c core) validate() error {
	if !identifier.MatchString(c.top) {
		return fmt.Errorf("%s: top module %q is not a Verilog identifier; generate the design again", c.dir, c.top)
	}
	for _, port := range c.ports {
		if !identifier.MatchString(port.Name) || port.Width < 1 {
			return fmt.Errorf("%s: port %q of width %d is not valid; generate the design again", c.dir, port.Name, port.Width)
		}
	}
	for _, name := range c.files() {
		if !filepath.IsLocal(name) || strings.ContainsAny(name, "\";\r\n") {
			return fmt.Errorf("%s: cannot synthesise %q; files must be inside the design folder and named without quotes or semicolons", c.dir, name)
		}
	}
	return nil
}

// separateIfs mends the fabric of an older design folder, which names signals inside an "else if"
// block, where Yosys 0.23 cannot find them.
var separateIfs = strings.NewReplacer(
	"end else if (b > a) begin : later", "end if (b > a) begin : later",
	"end else begin : earlier", "end if (b < a) begin : earlier",
)

var lutRAMAttribute = regexp.MustCompile(`\(\* ram_style = "distributed".*?\*\)`)

// copyTo puts the core's files under dir, where YoWASP tools and $readmemh find them by relative names.
// In a family with no LUT RAM, Yosys is left to choose for memories that ask for it.
func (c core) copyTo(dir string, family constraints.Family) error {
	for _, name := range c.files() {
		contents, err := os.ReadFile(filepath.Join(c.dir, name))
		if err != nil {
			return err
		}
		if !family.Traits().LUTRAM {
			contents = lutRAMAttribute.ReplaceAll(contents, nil)
		}
		if strings.HasSuffix(name, "_fabric_merge.v") || strings.HasSuffix(name, "_fabric_choice.v") {
			contents = []byte(separateIfs.Replace(string(contents)))
		}
		if err := writeFile(dir, name, contents); err != nil {
			return err
		}
	}
	return nil
}

// digest is a hash of the core's files as they stand, by which a stale build is known.
func (c core) digest() (string, error) {
	sum := sha256.New()
	for _, name := range c.files() {
		// A lost file changes the hash, and is reported by whatever needs it.
		contents, err := os.ReadFile(filepath.Join(c.dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		fmt.Fprintf(sum, "%s %x\n", name, sha256.Sum256(contents))
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}
