package report

import (
	"context"
	"encoding/json"
	"fmt"
	stdhtml "html"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// layout is what testdata/measure.js finds on one page at one width.
type layout struct {
	Name                                                string
	Sections, Overflowing, Foreign, DeadLinks, UserText []string
	Waves, Boxed, Sideways                              int
	SmallestText                                        float64
}

var (
	policy = regexp.MustCompile(`<meta http-equiv="Content-Security-Policy"[^>]*>`)
	found  = regexp.MustCompile(`(?s)<body>FOUND (.*) END`)
)

// layOut uses frames, since a headless window cannot be as narrow as a phone.
func layOut(t *testing.T, pages map[string]string) (layouts []layout) {
	for name, page := range pages {
		// The page must be safe without its policy, which would hide a fault.
		require.Regexp(t, policy, page)
		pages[name] = policy.ReplaceAllString(page, "")
	}
	data, err := json.Marshal(pages)
	require.NoError(t, err)
	script, err := os.ReadFile("testdata/measure.js")
	require.NoError(t, err)
	dir := t.TempDir()
	file := filepath.Join(dir, "frames.html")
	require.NoError(t, os.WriteFile(file, fmt.Appendf(nil, `<!DOCTYPE html><meta charset="utf-8"><body><script>const pages = %s;%s</script>`, data, script), 0o666))

	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	output, err := toolchain.Chromium.Run(ctx, dir, append(args, (&url.URL{Scheme: "file", Path: file}).String())...)
	require.NoError(t, err)
	match := found.FindSubmatch(output)
	require.NotNil(t, match, "the script did not finish: %.2000s", output)
	require.NoError(t, json.Unmarshal([]byte(stdhtml.UnescapeString(string(match[1]))), &layouts))
	require.Len(t, layouts, 2*len(pages))
	return layouts
}

// In a browser, on a phone and on a desk, every kind of page is whole, fits, fetches nothing and shows markup as text.
func TestInABrowser(t *testing.T) {
	tooltest.Require(t, toolchain.Chromium)
	built := smallRoutes(t)
	plantBuild(t, built, true)
	moved := filepath.Join(t.TempDir(), "<img src=x>"+strings.Repeat("w", 80))
	require.NoError(t, os.Rename(built.Dir, moved))
	built.Dir = moved
	pages := map[string]string{"simulated": html(t, simulated(t, built))}

	flows, err := table.ReadFlows("../../../examples/firewall.flows")
	require.NoError(t, err)
	add := func(name string, tables hdlgen.Tables, change func(*hdlgen.Config)) {
		pages[name] = html(t, unchecked(t, designtest.Generate(t, tables, change)))
	}
	add("flows in every block", hdlgen.Tables{Flows: flows}, func(c *hdlgen.Config) {
		c.Name, c.Blocks = strings.Repeat("W", 32), []string{"routes", "groups", "labels", "tcam"}
		c.Families, c.Stages = []string{"ipv6"}, 8
	})
	add("flows in a switch", hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks = []string{"switch", "labels"} })
	add("fabric", hdlgen.Tables{Routes: designtest.Routes(t, someRoutes)}, func(c *hdlgen.Config) { c.Nodes, c.Radix, c.Ports = 4, 2, 40 })

	for _, l := range layOut(t, pages) {
		sections := []string{"summary", "pipeline", "memory", "ports", "timing", "latency", "registers", "coverage", "area"}
		if strings.HasPrefix(l.Name, "flows") {
			sections = slices.Insert(sections, 3, "fico")
		}
		assert.Equal(t, sections, l.Sections, l.Name)
		assert.Greater(t, l.Boxed, 20, l.Name)
		assert.Empty(t, l.Overflowing, l.Name)
		assert.GreaterOrEqual(t, l.SmallestText, 9.5, l.Name)
		assert.Zero(t, l.Sideways, l.Name)
		assert.Empty(t, l.Foreign, l.Name)
		assert.Empty(t, l.DeadLinks, l.Name)
		if strings.HasPrefix(l.Name, "simulated") {
			assert.Equal(t, 1, l.Waves, l.Name)
			assert.Subset(t, l.UserText, []string{markupHop, "next hop " + markupHop}, l.Name)
		}
	}
}
