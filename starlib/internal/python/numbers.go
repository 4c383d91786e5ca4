package python

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// maxPowerBits bounds the result of pow on ints.
const maxPowerBits = 1 << 20

// Sum adds the items to start. It counts bools, as Python does.
func Sum(ctx context.Context, items starlark.Iterable, start starlark.Value) (total starlark.Value, err error) {
	total = start
	for item := range starlark.Elements(items) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if total, err = starlark.Binary(syntax.PLUS, total, pyfmt.AsNumber(item)); err != nil {
			return nil, err
		}
	}
	return total, nil
}

// Round rounds an int or a float to the given decimals, with ties to even.
func Round(x starlark.Value, digits int) starlark.Value {
	digits = min(max(digits, -maxPowerBits/4), 400)
	f, isFloat := x.(starlark.Float)
	switch {
	case isFloat && (math.IsInf(float64(f), 0) || math.IsNaN(float64(f))), !isFloat && digits >= 0:
		return x
	case digits >= 0:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'f', digits, 64), 64)
		return starlark.Float(rounded)
	}
	exact := new(big.Rat).SetFloat64(float64(f))
	if !isFloat {
		exact.SetInt(x.(starlark.Int).BigInt())
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(-digits)), nil)
	divisor := new(big.Int).Mul(unit, exact.Denom())
	units, rest := new(big.Int).DivMod(exact.Num(), divisor, new(big.Int))
	if side := rest.Lsh(rest, 1).Cmp(divisor); side > 0 || side == 0 && units.Bit(0) == 1 {
		units.Add(units, big.NewInt(1))
	}
	rounded := starlark.MakeBigInt(units.Mul(units, unit))
	if isFloat {
		return rounded.Float()
	}
	return rounded
}

// Pow raises an int or a float to a power, modulo mod unless that is nil.
func Pow(base, exponent starlark.Value, mod *big.Int) (starlark.Value, error) {
	b, baseIsInt := base.(starlark.Int)
	e, exponentIsInt := exponent.(starlark.Int)
	whole := baseIsInt && exponentIsInt && e.Sign() >= 0
	x, _ := starlark.AsFloat(base)
	y, _ := starlark.AsFloat(exponent)
	switch {
	case mod != nil && (!whole || mod.Sign() <= 0):
		return nil, errors.New("with a modulus, want ints, an exponent that is not negative and a positive modulus")
	case whole && mod == nil && float64(b.BigInt().BitLen()-1)*y > maxPowerBits:
		return nil, fmt.Errorf("the result would have more than %d bits; use a float as the base", maxPowerBits)
	case whole:
		return starlark.MakeBigInt(new(big.Int).Exp(b.BigInt(), e.BigInt(), mod)), nil
	case x == 0 && y < 0:
		return nil, errors.New("0 cannot be raised to a negative power")
	}
	result := math.Pow(x, y)
	if math.IsNaN(result) {
		return nil, fmt.Errorf("%v to the power %v is not a real number", base, exponent)
	}
	if math.IsInf(result, 0) && !math.IsInf(x, 0) && !math.IsInf(y, 0) {
		return nil, fmt.Errorf("%v to the power %v is too large for a float", base, exponent)
	}
	return starlark.Float(result), nil
}
