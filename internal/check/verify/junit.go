package verify

import (
	"encoding/xml"
	"fmt"
	"strings"
	"time"
)

// Phase is one step of a run. Those after a failure are Skipped.
type Phase struct {
	Name            string
	Took            time.Duration
	Failed, Skipped bool
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	Seconds string     `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Skipped *junitNote `xml:"skipped"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Seconds  string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
	Output   string      `xml:"system-out,omitempty"`
}

// JUnit gives a run as JUnit XML, with a case for each phase. The summary is the run in words. A run that
// could not be made has no report, and becomes one case with its error.
func JUnit(name string, report *Report, summary string, runErr error) ([]byte, error) {
	seconds := func(took time.Duration) string { return fmt.Sprintf("%.3f", took.Seconds()) }
	suite := junitSuite{Name: name, Output: summary}
	var total time.Duration
	if runErr != nil {
		cause, _, _ := strings.Cut(runErr.Error(), "\n")
		suite.Errors, suite.Cases = 1, []junitCase{{Name: "start", Class: name, Seconds: seconds(0), Error: &junitNote{cause, runErr.Error()}}}
		report = &Report{}
	}
	phases := report.Phases
	if runErr == nil && len(phases) == 0 {
		phases = []Phase{{Name: "device", Failed: report.Failure != nil}}
	}
	for _, phase := range phases {
		c := junitCase{Name: phase.Name, Class: name, Seconds: seconds(phase.Took)}
		if phase.Failed {
			suite.Failures++
			c.Failure = &junitNote{report.Failure.Cause, summary}
		} else if phase.Skipped {
			suite.Skipped++
			c.Skipped = &junitNote{Message: "an earlier step failed"}
		}
		suite.Cases, total = append(suite.Cases, c), total+phase.Took
	}
	suite.Tests, suite.Seconds = len(suite.Cases), seconds(total)
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	return []byte(xml.Header + string(text) + "\n"), err
}
