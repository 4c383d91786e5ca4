package sheet

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
)

// odsStyles are the styles of an OpenDocument spreadsheet.
type odsStyles struct {
	named    map[string]odsStyle
	formats  map[string]string // as the codes of .xlsx
	sections map[string]string // the format that another uses for positive numbers
	resolved map[string]style
}

type odsStyle struct {
	Parent string `xml:"parent-style-name,attr"`
	Format string `xml:"data-style-name,attr"`
	Font   struct {
		Strike string `xml:"text-line-through-style,attr"`
		Height string `xml:"text-position,attr"`
		Lines  string `xml:"text-line-through-type,attr"` // which LibreOffice may give alone
	} `xml:"text-properties"`
	Table struct {
		Display string `xml:"display,attr"`
	} `xml:"table-properties"`
}

func newODSStyles() odsStyles {
	return odsStyles{map[string]odsStyle{}, map[string]string{}, map[string]string{}, map[string]style{}}
}

// read takes note of an element, if it is a style.
func (s odsStyles) read(decoder *xml.Decoder, element xml.StartElement) (err error) {
	switch name := attribute(element, "name"); element.Name.Local {
	case "style":
		var read odsStyle
		err = decoder.DecodeElement(&read, &element)
		s.named[name] = read
	case "number-style", "time-style", "text-style":
		var read struct {
			Parts []struct {
				XMLName xml.Name
				Text    string `xml:",chardata"`
				When    string `xml:"condition,attr"`
				Applies string `xml:"apply-style-name,attr"`
			} `xml:",any"`
		}
		err = decoder.DecodeElement(&read, &element)
		code, elapsed := "", attribute(element, "truncate-on-overflow") == "false"
		for _, part := range read.Parts {
			letter := map[string]string{"hours": "h", "minutes": "m", "seconds": "s"}[part.XMLName.Local]
			switch {
			case part.XMLName.Local == "text":
				code += `"` + strings.ReplaceAll(part.Text, `"`, "") + `"`
			case part.Applies != "" && s.sections[name] == "" && !onlyNegative.MatchString(part.When):
				s.sections[name] = part.Applies
			case letter != "" && elapsed:
				code, elapsed = code+"["+letter+"]", false
			default:
				code += letter
			}
		}
		s.formats[name] = code
	}
	return err
}

var onlyNegative = regexp.MustCompile(`\)\s*(<|<=|=)\s*0$`)

// of returns what a style means, with all that it inherits.
func (s odsStyles) of(name string) style {
	const deepest = 20
	resolved, known := s.resolved[name]
	if !known {
		var format, strike string
		for ancestor, depth := name, 0; ancestor != "" && depth < deepest; depth++ {
			stored := s.named[ancestor]
			format, strike, ancestor = cmp.Or(format, stored.Format), cmp.Or(strike, stored.Font.Strike, stored.Font.Lines), stored.Parent
		}
		resolved = styleOf(s.formats[cmp.Or(s.sections[format], format)])
		resolved.struck = strike != "" && strike != "none"
		height := s.named[name].Font.Height // such as "super 58%", "33% 58%" or "-33% 58%"
		resolved.raised = height != "" && !strings.HasPrefix(height, "sub") && height[0] != '-' && height[0] != '0'
		s.resolved[name] = resolved
	}
	return resolved
}

var isoDuration = regexp.MustCompile(`^P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$`)

// cell completes one that holds the text that the element shows.
func (s odsStyles) cell(element xml.StartElement, styleName string, cell Cell) Cell {
	style := s.of(styleName)
	cell.Struck = cell.Struck || style.struck && cell.Text != ""
	isFormula := attribute(element, "formula") != ""
	switch kind := attribute(element, "value-type"); {
	case isFormula && (strings.HasPrefix(cell.Text, "#") || strings.HasPrefix(cell.Text, "Err:")):
		cell.Display = &Display{Fault: "the cell shows the error " + cell.Text}
	case kind == "percentage":
		cell.Text, cell.Display = attribute(element, "value"), &Display{Kind: Percent}
	case kind == "float" || kind == "currency":
		cell.Text = attribute(element, "value")
		if cell.Display = style.display(cell.Text); cell.Text == "" {
			cell.Display = uncalculated
		}
	case kind == "time":
		m := isoDuration.FindStringSubmatch(attribute(element, "time-value"))
		if m == nil {
			return Cell{Text: cell.Text, Display: date}
		}
		days := 0.0
		for i, perDay := range []float64{1, 24, 24 * 60, 24 * 60 * 60} {
			x, _ := strconv.ParseFloat(m[i+1], 64) // a part that is missing is zero
			days += x / perDay
		}
		if cell.Text = strconv.FormatFloat(days, 'g', -1, 64); style.shown.Kind < Duration {
			style = styleOf("[h]:mm:ss")
		}
		cell.Display = style.display(cell.Text)
	case kind == "date":
		cell.Text, cell.Display = attribute(element, "date-value"), date
	case kind == "boolean":
		cell.Text, cell.Display = map[bool]string{false: "0", true: "1"}[attribute(element, "boolean-value") == "true"], truthValue
	case isFormula && kind == "" && cell.Text == "" && !strings.Contains(attribute(element, "formula"), `""`):
		cell.Display = uncalculated
	}
	return cell
}
