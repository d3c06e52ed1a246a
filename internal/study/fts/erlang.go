package fts

// Overflow is the steady state of a table under Poisson arrivals and exponential lifetimes.
type Overflow struct {
	Entries int `json:"entries"`
	// Load is the arrival rate times the mean lifetime, in flows.
	Load float64 `json:"load"`
	// Probability is the chance that a new flow finds the table full.
	Probability float64 `json:"probability"`
	// MeanFlows counts flows held or waiting. It is absent when the load is too high for a steady state.
	MeanFlows float64 `json:"mean_flows,omitempty"`
}

// ErlangC uses the recurrence for Erlang B, which has no factorial or power to overflow.
func ErlangC(entries int, load float64) Overflow {
	result := Overflow{Entries: entries, Load: load, Probability: 1}
	use := load / float64(entries)
	if use >= 1 {
		return result
	}
	const negligible = 1e-300 // below it the recurrence would stall among denormal numbers
	blocked := 1.0
	for k := 1; k <= entries && blocked > 0; k++ {
		if blocked = load * blocked / (float64(k) + load*blocked); blocked < negligible {
			blocked = 0
		}
	}
	result.Probability = blocked / (1 - use*(1-blocked))
	result.MeanFlows = load + result.Probability*use/(1-use)
	return result
}
