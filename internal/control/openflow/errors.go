package openflow

// Error is one of the specification's errors.
type Error struct {
	Type, Code uint16
	Name       string
}

func (e Error) Error() string { return e.Name }

// quotedBytes is how much of a request its error repeats. The specification asks for 64 or more.
const quotedBytes = 1024

// Reply is the message that refuses a request.
func (e Error) Reply(request Message) Message {
	quoted := []byte(request[:min(len(request), quotedBytes)])
	if e != ErrIncompatible {
		return New(TypeError, request.XID(), put(nil, e.Type, e.Code, quoted))
	}
	// A peer of an older version can read only a header of its own.
	m := New(TypeError, request.XID(), put(nil, e.Type, e.Code, []byte("this switch speaks only OpenFlow 1.3")))
	m[0] = min(request[0], Version)
	return m
}

// The errors that the switch can give.
var (
	ErrIncompatible      = Error{0, 0, "OFPHFC_INCOMPATIBLE"}
	ErrBadVersion        = Error{1, 0, "OFPBRC_BAD_VERSION"}
	ErrBadType           = Error{1, 1, "OFPBRC_BAD_TYPE"}
	ErrBadMultipart      = Error{1, 2, "OFPBRC_BAD_MULTIPART"}
	ErrBadExperimenter   = Error{1, 3, "OFPBRC_BAD_EXPERIMENTER"}
	ErrNotPermitted      = Error{1, 5, "OFPBRC_EPERM"}
	ErrBadLength         = Error{1, 6, "OFPBRC_BAD_LEN"}
	ErrBufferUnknown     = Error{1, 8, "OFPBRC_BUFFER_UNKNOWN"}
	ErrBadTable          = Error{1, 9, "OFPBRC_BAD_TABLE_ID"}
	ErrIsSlave           = Error{1, 10, "OFPBRC_IS_SLAVE"}
	ErrBadPort           = Error{1, 11, "OFPBRC_BAD_PORT"}
	ErrBadPacket         = Error{1, 12, "OFPBRC_BAD_PACKET"}
	ErrMultipartOverflow = Error{1, 13, "OFPBRC_MULTIPART_BUFFER_OVERFLOW"}

	ErrActionType         = Error{2, 0, "OFPBAC_BAD_TYPE"}
	ErrActionLength       = Error{2, 1, "OFPBAC_BAD_LEN"}
	ErrActionExperimenter = Error{2, 2, "OFPBAC_BAD_EXPERIMENTER"}
	ErrOutPort            = Error{2, 4, "OFPBAC_BAD_OUT_PORT"}
	ErrActionArgument     = Error{2, 5, "OFPBAC_BAD_ARGUMENT"}
	ErrTooManyActions     = Error{2, 7, "OFPBAC_TOO_MANY"}
	ErrActionQueue        = Error{2, 8, "OFPBAC_BAD_QUEUE"}
	ErrOutGroup           = Error{2, 9, "OFPBAC_BAD_OUT_GROUP"}
	ErrSetType            = Error{2, 13, "OFPBAC_BAD_SET_TYPE"}
	ErrSetLength          = Error{2, 14, "OFPBAC_BAD_SET_LEN"}
	ErrSetArgument        = Error{2, 15, "OFPBAC_BAD_SET_ARGUMENT"}

	ErrUnknownInstruction      = Error{3, 0, "OFPBIC_UNKNOWN_INST"}
	ErrUnsupportedInstruction  = Error{3, 1, "OFPBIC_UNSUP_INST"}
	ErrGotoTable               = Error{3, 2, "OFPBIC_BAD_TABLE_ID"}
	ErrInstructionExperimenter = Error{3, 5, "OFPBIC_BAD_EXPERIMENTER"}
	ErrInstructionLength       = Error{3, 7, "OFPBIC_BAD_LEN"}

	ErrMatchType      = Error{4, 0, "OFPBMC_BAD_TYPE"}
	ErrMatchLength    = Error{4, 1, "OFPBMC_BAD_LEN"}
	ErrWildcards      = Error{4, 5, "OFPBMC_BAD_WILDCARDS"}
	ErrField          = Error{4, 6, "OFPBMC_BAD_FIELD"}
	ErrValue          = Error{4, 7, "OFPBMC_BAD_VALUE"}
	ErrMask           = Error{4, 8, "OFPBMC_BAD_MASK"}
	ErrPrerequisite   = Error{4, 9, "OFPBMC_BAD_PREREQ"}
	ErrDuplicateField = Error{4, 10, "OFPBMC_DUP_FIELD"}

	ErrFlowFailed  = Error{5, 0, "OFPFMFC_UNKNOWN"}
	ErrTableFull   = Error{5, 1, "OFPFMFC_TABLE_FULL"}
	ErrFlowTable   = Error{5, 2, "OFPFMFC_BAD_TABLE_ID"}
	ErrOverlap     = Error{5, 3, "OFPFMFC_OVERLAP"}
	ErrFlowCommand = Error{5, 6, "OFPFMFC_BAD_COMMAND"}
	ErrFlowFlags   = Error{5, 7, "OFPFMFC_BAD_FLAGS"}

	ErrGroupExists      = Error{6, 0, "OFPGMFC_GROUP_EXISTS"}
	ErrInvalidGroup     = Error{6, 1, "OFPGMFC_INVALID_GROUP"}
	ErrOutOfGroups      = Error{6, 3, "OFPGMFC_OUT_OF_GROUPS"}
	ErrOutOfBuckets     = Error{6, 4, "OFPGMFC_OUT_OF_BUCKETS"}
	ErrChaining         = Error{6, 5, "OFPGMFC_CHAINING_UNSUPPORTED"}
	ErrWatchUnsupported = Error{6, 6, "OFPGMFC_WATCH_UNSUPPORTED"}
	ErrGroupLoop        = Error{6, 7, "OFPGMFC_LOOP"}
	ErrUnknownGroup     = Error{6, 8, "OFPGMFC_UNKNOWN_GROUP"}
	ErrChainedGroup     = Error{6, 9, "OFPGMFC_CHAINED_GROUP"}
	ErrGroupType        = Error{6, 10, "OFPGMFC_BAD_TYPE"}
	ErrGroupCommand     = Error{6, 11, "OFPGMFC_BAD_COMMAND"}
	ErrBucket           = Error{6, 12, "OFPGMFC_BAD_BUCKET"}
	ErrWatch            = Error{6, 13, "OFPGMFC_BAD_WATCH"}

	ErrPortModPort    = Error{7, 0, "OFPPMFC_BAD_PORT"}
	ErrPortAddress    = Error{7, 1, "OFPPMFC_BAD_HW_ADDR"}
	ErrAdvertise      = Error{7, 3, "OFPPMFC_BAD_ADVERTISE"}
	ErrPortConfig     = Error{7, 2, "OFPPMFC_BAD_CONFIG"}
	ErrTableModTable  = Error{8, 0, "OFPTMFC_BAD_TABLE"}
	ErrTableConfig    = Error{8, 1, "OFPTMFC_BAD_CONFIG"}
	ErrQueuePort      = Error{9, 0, "OFPQOFC_BAD_PORT"}
	ErrBadQueue       = Error{9, 1, "OFPQOFC_BAD_QUEUE"}
	ErrConfigFlags    = Error{10, 0, "OFPSCFC_BAD_FLAGS"}
	ErrStaleRole      = Error{11, 0, "OFPRRFC_STALE"}
	ErrBadRole        = Error{11, 2, "OFPRRFC_BAD_ROLE"}
	ErrFeaturesTable  = Error{13, 0, "OFPTFFC_BAD_TABLE"}
	ErrFeaturesLength = Error{13, 3, "OFPTFFC_BAD_LEN"}
	ErrTableFeatures  = Error{13, 5, "OFPTFFC_EPERM"}

	ErrMeterExists  = Error{12, 1, "OFPMMFC_METER_EXISTS"}
	ErrInvalidMeter = Error{12, 2, "OFPMMFC_INVALID_METER"}
	ErrUnknownMeter = Error{12, 3, "OFPMMFC_UNKNOWN_METER"}
	ErrMeterCommand = Error{12, 4, "OFPMMFC_BAD_COMMAND"}
	ErrMeterFlags   = Error{12, 5, "OFPMMFC_BAD_FLAGS"}
	ErrMeterRate    = Error{12, 6, "OFPMMFC_BAD_RATE"}
	ErrMeterBurst   = Error{12, 7, "OFPMMFC_BAD_BURST"}
	ErrMeterBand    = Error{12, 8, "OFPMMFC_BAD_BAND"}
	ErrOutOfMeters  = Error{12, 10, "OFPMMFC_OUT_OF_METERS"}
	ErrOutOfBands   = Error{12, 11, "OFPMMFC_OUT_OF_BANDS"}
)
