package action

import "fsngen/internal/compile/memory"

// Settings converts to device.SwitchSettings, which explains its fields.
type Settings struct {
	Down, NoReceive, NoForward uint64
	ReportExpired, HostBridges bool
}

// SettingWords is the one word that holds a managed switch's settings.
type SettingWords struct {
	Word                                                   *memory.Spec
	ReportExpired, HostBridges, Down, NoReceive, NoForward memory.Field
}

func newSettingWords(g Geometry) *SettingWords {
	w, word := &SettingWords{}, &memory.Layout{Name: "settings"}
	w.ReportExpired = word.Add("report_expired", 1, "a frame whose TTL runs out goes to the controller, with bit 23 of its rule number set")
	w.HostBridges = word.Add("host_bridges", 1, "what NORMAL would flood goes to the controller, with bit 22 of its rule number set")
	w.Down = word.Add("down", g.Ports, "bit n - 1: groups take port n for dead")
	w.NoReceive = word.Add("no_receive", g.Ports+1, "bit n: frames from port n are dropped; bit 0 is LOCAL")
	w.NoForward = word.Add("no_forward", g.Ports+1, "bit n: no frame leaves by port n; bit 0 is LOCAL")
	w.Word = memory.NewSpec("switch_settings", "in word 0: the settings of the switch and its ports", 2, word)
	w.Word.Style = memory.Registers
	return w
}

// Settings is what SetSettings last took.
func (t *Table) Settings() Settings { return t.settings }

// SetSettings replaces them all.
func (t *Table) SetSettings(s Settings) ([]memory.Write, error) {
	if !t.Managed {
		return nil, &UnsupportedError{"port settings", "--actions port_mod"}
	} else if (s.Down|s.NoReceive|s.NoForward)>>t.Ports > 1 {
		return nil, &UnsupportedError{"such port", "more --ports"}
	}
	t.settings = s
	return []memory.Write{t.writeSettings(), memory.Fence}, nil
}

func (t *Table) writeSettings() memory.Write {
	w, s := t.layout.Settings, t.settings
	word := memory.NewWord(w.Word.Width)
	word.PutFlag(w.ReportExpired, s.ReportExpired)
	word.PutFlag(w.HostBridges, s.HostBridges)
	word.Put(w.Down, s.Down>>1)
	word.Put(w.NoReceive, s.NoReceive|s.Down)
	word.Put(w.NoForward, s.NoForward|s.Down)
	return memory.Write{Memory: w.Word, Word: word}
}
