package result

import "encoding/json"

// Examples is the result of example: the list of them, or else one's file.
type Examples struct {
	List []ExampleEntry `json:"examples"`
	File []byte         `json:"-"`
}

// An ExampleEntry describes a built-in problem.
type ExampleEntry struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

// MarshalJSON gives the file, which is already JSON, or else the list.
func (e *Examples) MarshalJSON() ([]byte, error) {
	if e.File != nil {
		return e.File, nil
	}
	return json.Marshal(*e) // a value does not have this method
}

// Paper is the result of paper.
type Paper struct {
	Files []string `json:"files"`
}

// Version is the result of version.
type Version struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	Kernels  string `json:"kernels"`
}
