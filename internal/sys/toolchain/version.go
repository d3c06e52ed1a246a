package toolchain

import (
	"context"
	"regexp"
)

// UnknownVersion is the version of a tool that does not report one.
const UnknownVersion = "unknown"

// The version is the first dotted number outside a distribution's remark, as in "g++ (Debian 12.2.0-14) 12.2.0".
var (
	distributionRemark = regexp.MustCompile(`\((Debian|Ubuntu) [^)]*\)`)
	versionNumber      = regexp.MustCompile(`\d+(\.\d+)+(\+\d+)?`)
)

// Version runs the tool and returns its version number, such as "5.006".
func (t Tool) Version(ctx context.Context) (string, error) {
	if t.versionFlag == "" {
		if _, err := t.Find(); err != nil {
			return "", err
		}
		return UnknownVersion, nil
	}
	output, err := t.Run(ctx, "", t.versionFlag)
	if err != nil {
		return "", err
	}
	return parseVersion(string(output)), nil
}

func parseVersion(banner string) string {
	if version := versionNumber.FindString(distributionRemark.ReplaceAllString(banner, "")); version != "" {
		return version
	}
	return UnknownVersion
}
