package toolchain

import "context"

// Status says whether a tool can be used.
type Status struct {
	Name    string `json:"name"`
	Purpose string `json:"purpose"`
	Found   bool   `json:"found"`
	Path    string `json:"path,omitempty"`
	Version string `json:"version,omitempty"`
	// Problem is set for a tool that was found but does not run.
	Problem string `json:"problem,omitempty"`
	// Install is set for a tool that is missing or does not run.
	Install string `json:"install,omitempty"`
}

// Survey looks for every tool and asks for its version.
func Survey(ctx context.Context) ([]Status, error) {
	var statuses []Status
	for _, tool := range All() {
		statuses = append(statuses, tool.status(ctx))
	}
	return statuses, ctx.Err()
}

func (t Tool) status(ctx context.Context) Status {
	status := Status{Name: t.Name, Purpose: t.Purpose}
	var err error
	if status.Path, err = t.Find(); err != nil {
		status.Install = t.Install()
		return status
	}
	status.Found = true
	if status.Version, err = t.Version(ctx); err != nil {
		status.Problem, status.Install = err.Error(), t.Install()
	}
	return status
}
