package main

// sections is the page, in order.
var sections = []section{
	{"route-clocks", "Route lookup after place and route", routeClocks},
	{"route-memory", "Route memory and exactness", routeMemory},
	{"route-tools", "Speed of generating and verifying", routeTools},
	{"fabric", "Fabric rates and memory", fabricRates},
	{"fabric-clock", "Fabric after place and route", fabricClock},
	{"flow-memory", "Classifier size and exactness", flowMemory},
	{"flow-eta", "TCAM saved against η and size", flowEta},
	{"flow-area", "Classifier area with and without FICO", flowArea},
	{"update-exactness", "Updates under traffic", updateExactness},
	{"route-churn", "The cost of a route change", routeChurn},
	{"fts-study", "Overflow sharing on real topologies", overflowSharing},
	{"fts-messages", "Control messages under overflow", overflowMessages},
	{"fts-live", "Control messages under overflow, with a real controller", liveSharing},
	{"lsp-entries", "Entries with label path reuse", pathEntries},
	{"lsp-covers", "Path covers against the optimum", pathCovers},
	{"lsp-speed", "Speed of path planning", pathSpeed},
	{"boards", "Default designs on each board", boardDefaults},
	{"groups", "Group table", groupTable},
	{"labels", "Label stage", labelStage},
	{"switch", "Frames through the switch", switchFrames},
	{"openflow", "Flow-mods over OpenFlow", flowModRates},
	{"switch-clock", "Switch after place and route", switchClock},
}
