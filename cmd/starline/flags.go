package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

func newFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("starline", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return flags
}

// parse reports whether the command is done, for help was printed or the flags are wrong.
func parse(flags *pflag.FlagSet, args []string, help string) (done bool, err error) {
	if err = flags.Parse(args); errors.Is(err, pflag.ErrHelp) {
		fmt.Print(help)
		return true, nil
	}
	if err = cmp.Or(checkDashes(flags, args), err); err != nil {
		return true, usageError{err}
	}
	return false, nil
}

// checkDashes refuses a long option with one dash, which would be read as a short one and its value.
func checkDashes(flags *pflag.FlagSet, args []string) error {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if slices.Contains(flags.Args(), args[i]) {
			continue
		}
		name, _, assigned := strings.Cut(strings.TrimPrefix(args[i], "-"), "=")
		var meant *pflag.Flag
		flags.VisitAll(func(flag *pflag.Flag) {
			if len(name) > 1 && (strings.HasPrefix(name, flag.Name) || assigned && strings.HasPrefix(flag.Name, name)) {
				meant = flag
			}
		})
		if meant != nil && strings.HasPrefix(args[i], "-") {
			return fmt.Errorf("%s: a long option has two dashes, as in --%s", args[i], meant.Name)
		}
		if _, takesValue := lookUp(flags, args[i]); takesValue {
			i++
		}
	}
	return nil
}

// lookUp returns the option that an argument gives, or nil, and whether the next argument is its value.
func lookUp(flags *pflag.FlagSet, arg string) (flag *pflag.Flag, takesValue bool) {
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		name, _, assigned := strings.Cut(long, "=")
		flag = flags.Lookup(name)
		return flag, flag != nil && flag.NoOptDefVal == "" && !assigned
	}
	for i := 1; i < len(arg) && arg[0] == '-'; i++ {
		if flag = flags.ShorthandLookup(arg[i : i+1]); flag == nil || flag.NoOptDefVal == "" {
			return flag, flag != nil && i == len(arg)-1
		}
	}
	return flag, false
}

// endFlagsAfterCode makes the first argument after -c CODE that is no option of ours, such as -5, begin the script's.
func endFlagsAfterCode(flags *pflag.FlagSet, args []string) []string {
	for i, hasCode := 0, false; i < len(args); i++ {
		flag, takesValue := lookUp(flags, args[i])
		if flag == nil {
			name, _, _ := strings.Cut(args[i], "=")
			lacksADash := len(name) > 2 && name[0] == '-' && flags.Lookup(name[1:]) != nil
			if hasCode && !lacksADash && !slices.Contains([]string{"--", "-h", "--help"}, args[i]) {
				return slices.Insert(slices.Clone(args), i, "--")
			}
			break
		}
		if hasCode = hasCode || flag.Name == "code"; takesValue {
			i++
		}
	}
	return args
}

// A seed is a flag's whole number, in which a leading zero does not mean octal.
type seed uint64

func (s *seed) Type() string   { return "seed" }
func (s *seed) String() string { return fmt.Sprint(uint64(*s)) }

func (s *seed) Set(text string) error {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		if n, err = strconv.ParseUint(text, 0, 64); err != nil { // such as 0x1f
			return errors.New("want a whole number that is not negative")
		}
	}
	*s = seed(n)
	return nil
}

// pairs collects the KEY=VALUE arguments of a flag that may be repeated. Unlike pflag's own, it leaves commas and quotes alone.
type pairs struct {
	values *map[string]string
	find   func(text, separator string) int // which "=" separates the two
}

func (p *pairs) Type() string   { return "pair" }
func (p *pairs) String() string { return "" }

func (p *pairs) Set(text string) error {
	at := p.find(text, "=")
	if at <= 0 {
		return errors.New("want a column's title, an equals sign and a value")
	}
	if earlier, given := (*p.values)[text[:at]]; given && earlier != text[at+1:] {
		return fmt.Errorf("%q was given as %q already", text[:at], earlier)
	} else if *p.values == nil {
		*p.values = map[string]string{}
	}
	(*p.values)[text[:at]] = text[at+1:]
	return nil
}
