package casefile

// readViscosity takes a number, with its bulk viscosity, or a formula, which the bulk viscosity follows.
func (r *reader) readViscosity(t *table) {
	f, dim := &r.Fluid, float64(r.Domain.Dim)
	given := t.formula("viscosity", 3, anyValue)
	if !given.IsConstant() {
		if f.ViscosityFormula = given; t.has("bulk_viscosity") {
			r.fail(t.key("bulk_viscosity"), "cannot be given where fluid.viscosity varies: it follows at (D+2)/D times that, "+
				"since with less the fluid would resist the turning of its thicker parts; delete this key")
		}
		return
	}
	if f.Viscosity = given.Value; f.Viscosity <= 0 {
		r.fail(t.key("viscosity"), "must be positive, not %g", f.Viscosity)
		f.Viscosity = 3
	}
	top := (dim + 2) * f.Viscosity / dim
	f.BulkViscosity = t.derived("bulk_viscosity", "(D+2)/D times the viscosity", top, t.notNegative)
	// The slack admits the top of the range typed with a few digits.
	if f.BulkViscosity > top*(1+1e-4) && !r.failed(t.key("viscosity")) {
		r.fail(t.key("bulk_viscosity"), "must be at most (D+2)/D times the viscosity, %g, or the friction turns negative", top)
	}
	if f.BulkViscosity > top*(1-1e-9) {
		f.BulkViscosity = top
	}
}
