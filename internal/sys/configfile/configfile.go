// Package configfile sets a command's flags from a YAML file.
//
// Its top-level keys are the root command's flags. A key named after a command holds that command's flags.
package configfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"
)

const maxBytes = 1 << 20

// File is a config file whose keys are all known.
type File struct {
	path     string
	sections map[*cobra.Command][]setting
}

type setting struct {
	flag   string
	values []string
	line   int
}

// Read checks every key of a file against the commands under root, whichever of them will run.
func Read(path string, root *cobra.Command) (*File, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	text, err := io.ReadAll(io.LimitReader(opened, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxBytes {
		return nil, fmt.Errorf("%s is over 1 MiB, which no config file needs; is it a table?", path)
	}
	return parse(text, path, root)
}

func parse(text []byte, path string, root *cobra.Command) (*File, error) {
	f := &File{path: path, sections: map[*cobra.Command][]setting{}}
	var document, another yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return f, nil
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w; write a flag a line, such as \"stride: 4\", and indent with spaces", path, err)
	}
	if err := decoder.Decode(&another); !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s holds a second YAML document, which would be ignored; join the two", path)
	}
	return f, f.addSection(root, document.Content[0])
}

func (f *File) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", f.path, line, fmt.Sprintf(format, args...))
}

func (f *File) addSection(cmd *cobra.Command, node *yaml.Node) error {
	if node.Tag == "!!null" {
		return nil
	}
	if node.Kind != yaml.MappingNode {
		return f.errorAt(node.Line, "expected flags of %s; write one a line, such as \"json: true\"", cmd.CommandPath())
	}
	seen := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		name := strings.ReplaceAll(key.Value, "_", "-")
		if first := seen[name]; first != 0 {
			return f.errorAt(key.Line, "%q is already set on line %d; keep one", key.Value, first)
		}
		seen[name] = key.Line
		if value.Kind == yaml.AliasNode {
			value = value.Alias
		}
		var err error
		if flag := cmd.Flag(name); flag != nil && settable(flag) {
			err = f.addSetting(cmd, flag, key.Line, value)
		} else if i := slices.IndexFunc(cmd.Commands(), func(c *cobra.Command) bool { return c.Name() == name }); i >= 0 {
			err = f.addSection(cmd.Commands()[i], value)
		} else {
			err = f.errorAt(key.Line, "%q is not a flag of %s; %s", key.Value, cmd.CommandPath(), advice(cmd, name))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func settable(flag *pflag.Flag) bool {
	return !slices.Contains([]string{"config", "help", "version"}, flag.Name)
}

func advice(cmd *cobra.Command, name string) string {
	for _, sub := range cmd.Commands() {
		if flag := sub.Flag(name); flag != nil && settable(flag) {
			return fmt.Sprintf("put it under a command that has it, such as \"%s:\"", sub.Name())
		}
	}
	var names []string
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if settable(flag) {
			names = append(names, flag.Name)
		}
	})
	if len(names) == 0 {
		return "remove it"
	}
	return "choose among " + strings.Join(names, ", ")
}

func (f *File) addSetting(cmd *cobra.Command, flag *pflag.Flag, line int, node *yaml.Node) error {
	items := []*yaml.Node{node}
	if _, isList := flag.Value.(pflag.SliceValue); isList && node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	s := setting{flag: flag.Name, line: line}
	for _, item := range items {
		if item.Kind != yaml.ScalarNode || item.Tag == "!!null" {
			return f.errorAt(line, "%q needs a single value; give one, or remove the key", flag.Name)
		}
		s.values = append(s.values, f.locate(flag, item.Value))
	}
	f.sections[cmd] = append(f.sections[cmd], s)
	return nil
}

// locate makes a relative path count from the file's own folder.
func (f *File) locate(flag *pflag.Flag, value string) string {
	kind, _ := pflag.UnquoteUsage(flag)
	_, notNumber := strconv.Atoi(value)
	isPath := kind == "FILE" || kind == "DIR" || kind == "N|all|FILE" && notNumber != nil && value != "all"
	if !isPath || value == "" || filepath.IsAbs(value) {
		return value
	}
	return filepath.Join(filepath.Dir(f.path), value)
}

// Value is a top-level key's value, or "" if the file lacks the key.
func (f *File) Value(root *cobra.Command, flag string) string {
	for _, s := range f.sections[root] {
		if s.flag == flag {
			return s.values[0]
		}
	}
	return ""
}

// Apply gives cmd the settings of section, for those of its flags that nothing has set yet.
func (f *File) Apply(cmd, section *cobra.Command) error {
	for _, s := range f.sections[section] {
		if flag := cmd.Flag(s.flag); flag == nil || flag.Changed {
			continue
		}
		for _, value := range s.values {
			if err := cmd.Flags().Set(s.flag, value); err != nil {
				return f.errorAt(s.line, "%v; see %s --help", err, cmd.CommandPath())
			}
		}
	}
	return nil
}
