package problemfile

// WithoutRemarks returns the file without what it says of its own reading.
func (f File) WithoutRemarks() *File {
	f.remarks = nil
	return &f
}
