package verify

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
	"fsngen/table"
)

const (
	bootStamp = 0
	// askedDir holds, by stamp, the tables that loads were given. No compiler or driver touches them.
	askedDir = "asked"
	// firstMultipathGroup is where the route reader begins to number the groups that it makes.
	firstMultipathGroup = 1_000_001
)

// NoteLoad records, for RunOnBoard, that the given tables and changes took a device from one stamp to another.
func NoteLoad(design *hdlgen.Design, before, after uint32, given hdlgen.Tables, changes *table.ChangeFile) error {
	asked, err := askedTables(design, before)
	if err != nil {
		asked = hdlgen.Tables{} // a damaged record gives way to what is known now
	}
	if asked, err = overlay(design, asked, given); err != nil {
		return err
	}
	if changes != nil && asked.Routes != nil {
		routes := golden.NewRoutes(asked.Routes.Routes)
		for _, change := range changes.Changes {
			if change.Delete {
				routes.Delete(change.Prefix)
			} else {
				routes.Set(change.Route)
			}
		}
		asked.Routes = &table.RouteFile{Routes: routes.All()}
	}
	return writeAsked(design, after, asked)
}

func askedPath(design *hdlgen.Design, stamp uint32) string {
	return filepath.Join(design.Dir, hdlgen.StateDir, askedDir, fmt.Sprintf("%08x-%08x.gob.gz", design.Bus.Identity, stamp))
}

// askedTables returns the tables that a device with a stamp was asked to hold. Those with no record are nil.
func askedTables(design *hdlgen.Design, stamp uint32) (tables hdlgen.Tables, err error) {
	if stamp == bootStamp {
		return bootTables(design)
	}
	path := askedPath(design, stamp)
	packed, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return tables, nil
	} else if err != nil {
		return tables, err
	}
	encoded, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		err = gob.NewDecoder(encoded).Decode(&tables)
	}
	if err == nil {
		_, err = io.Copy(io.Discard, encoded) // the checksum is at the end
	}
	if err != nil {
		return tables, fmt.Errorf("%s is damaged (%w); delete it, and name the table files that the device should hold", path, err)
	}
	return tables, nil
}

func writeAsked(design *hdlgen.Design, stamp uint32, tables hdlgen.Tables) error {
	if stamp == bootStamp || tables == (hdlgen.Tables{}) {
		return nil
	}
	var packed bytes.Buffer
	path := askedPath(design, stamp)
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // the level is valid
	if err := errors.Join(gob.NewEncoder(packer).Encode(tables), packer.Close(), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return err
	}
	if err := outfolder.ReplaceFile(path, packed.Bytes()); err != nil {
		return err
	}
	dropOrphans(design)
	return nil
}

var askedName = regexp.MustCompile(`^[0-9a-f]{8}-([0-9a-f]{8})\.gob\.gz$`)

// dropOrphans keeps each record for as long as the driver keeps the state with its stamp.
func dropOrphans(design *hdlgen.Design) {
	states := filepath.Join(design.Dir, hdlgen.StateDir)
	records, _ := os.ReadDir(filepath.Join(states, askedDir))
	for _, record := range records {
		if name := askedName.FindStringSubmatch(record.Name()); name != nil {
			if _, err := os.Stat(filepath.Join(states, name[1]+".state")); errors.Is(err, fs.ErrNotExist) {
				_ = os.Remove(filepath.Join(states, askedDir, record.Name())) // one left over does no harm
			}
		}
	}
}

// overlay replaces the tables that are given, as a load does.
func overlay(design *hdlgen.Design, held, given hdlgen.Tables) (hdlgen.Tables, error) {
	groups, err := given.AllGroups()
	if err != nil {
		return held, err
	}
	for flag, stray := range map[string]bool{
		"routes": given.Routes != nil && design.Routes == nil, "flows": given.Flows != nil && design.Flows == nil,
		"groups": groups != nil && design.Groups == nil, "labels": given.Labels != nil && design.Labels == nil,
	} {
		if stray {
			return held, fmt.Errorf("%s has no block that holds %s; leave that file out", design.Dir, flag)
		}
	}
	tables := hdlgen.Tables{Routes: held.Routes, Flows: cmp.Or(given.Flows, held.Flows), Labels: cmp.Or(given.Labels, held.Labels)}
	if given.Routes != nil {
		tables.Routes = &table.RouteFile{Routes: given.Routes.Routes}
	}
	// Of the groups, a group file replaces those that were written, and a route file those that routes made.
	if held.Groups == nil && (given.Groups == nil || given.Routes == nil && design.Routes != nil) {
		return tables, nil
	}
	old := cmp.Or(held.Groups, &table.GroupFile{})
	tables.Groups = &table.GroupFile{Groups: slices.Clone(cmp.Or(groups, &table.GroupFile{}).Groups), Ports: cmp.Or(given.Groups, old).Ports}
	for _, group := range old.Groups {
		if staysAfterLoad(group.ID, given) && !slices.ContainsFunc(tables.Groups.Groups, func(g table.Group) bool { return g.ID == group.ID }) {
			tables.Groups.Groups = append(tables.Groups.Groups, group)
		}
	}
	return tables, nil
}

func staysAfterLoad(id uint32, given hdlgen.Tables) bool {
	if id < firstMultipathGroup {
		return given.Groups == nil
	}
	leadsThere := func(route table.Route) bool {
		group, isGroup := table.GroupOf(route.NextHop)
		return isGroup && group == id
	}
	return given.Routes == nil || given.Groups == nil && slices.ContainsFunc(given.Routes.Routes, leadsThere)
}
