package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path"
	"strings"
)

// parts are the files in an archive, by their names in lower case.
type parts map[string][]byte

func unpack(data []byte, limit int) (parts, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	left := uint64(limit)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", limit>>20)
		}
		left -= part.UncompressedSize64
	}
	parts := parts{}
	for _, part := range archive.File {
		opened, err := part.Open()
		if err == nil {
			content := bytes.NewBuffer(make([]byte, 0, part.UncompressedSize64+bytes.MinRead))
			_, err = content.ReadFrom(opened) // which stops at the declared size
			parts[partName(part.Name)] = content.Bytes()
		}
		if err != nil {
			return nil, damaged(err)
		}
	}
	return parts, nil
}

func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

// A relation is a link from one part of a workbook to another.
type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

func relationsOf(part string) string {
	folder, name := path.Split(part)
	return folder + "_rels/" + name + ".rels"
}

// related returns the relations of a part by their IDs, with the names of the parts as their targets.
func (p parts) related(part string) map[string]relation {
	var stored struct {
		List []relation `xml:"Relationship"`
	}
	_ = newDecoder(p[relationsOf(part)]).Decode(&stored) // a part may have none
	relations := map[string]relation{}
	for _, r := range stored.List {
		target, absolute := strings.CutPrefix(partName(r.Target), "/")
		if r.Target = target; !absolute {
			r.Target = path.Join(path.Dir(part), target)
		}
		relations[r.ID] = r
	}
	return relations
}

// workbook returns the name of the main part.
func (p parts) workbook() string {
	for _, r := range p.related("") {
		if strings.HasSuffix(r.Type, "/officeDocument") {
			return r.Target
		}
	}
	return "xl/workbook.xml"
}
