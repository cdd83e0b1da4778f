//go:build cgo && !darwin

package gpu

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// What every GL 4.3 driver promises a compute shader.
const (
	maxBlocks   = 8
	maxTextures = 16
	maxGroups   = 65535
)

func (d *driver) link(p *Program, source string) {
	if d.debug {
		for _, line := range uniformLine.FindAllStringSubmatch(source, -1) {
			p.declared = append(p.declared, strings.Split(line[1], ", ")...)
		}
	}
	if d.hoists {
		source = hoistUniforms(source)
	}
	var log [4096]uint8
	var ok int32
	shader := gl.CreateShader(gl.COMPUTE_SHADER)
	defer gl.DeleteShader(shader)
	text, free := gl.Strs(source + "\x00")
	gl.ShaderSource(shader, 1, text, nil)
	free()
	gl.CompileShader(shader)
	if gl.GetShaderiv(shader, gl.COMPILE_STATUS, &ok); ok == gl.FALSE {
		gl.GetShaderInfoLog(shader, int32(len(log)), nil, &log[0])
		d.fail(fmt.Errorf("compiling shader %s: %s", p.name, gl.GoStr(&log[0])))
		return
	}
	p.id = gl.CreateProgram()
	gl.AttachShader(p.id, shader)
	gl.LinkProgram(p.id)
	if gl.GetProgramiv(p.id, gl.LINK_STATUS, &ok); ok == gl.FALSE {
		gl.GetProgramInfoLog(p.id, int32(len(log)), nil, &log[0])
		d.fail(fmt.Errorf("linking shader %s: %s", p.name, gl.GoStr(&log[0])))
		return
	}
	var size [3]int32
	gl.GetProgramiv(p.id, gl.COMPUTE_WORK_GROUP_SIZE, &size[0])
	p.groupSize = int(size[0])
	d.findBlocks(p)
	d.findUniforms(p)
}

var uniformLine = regexp.MustCompile(`(?m)^uniform \w+ ([\w, ]+);`)

func resourceNames(program, kind uint32) []string {
	var count int32
	gl.GetProgramInterfaceiv(program, kind, gl.ACTIVE_RESOURCES, &count)
	names := make([]string, count)
	for i := range names {
		var name [256]uint8
		gl.GetProgramResourceName(program, kind, uint32(i), int32(len(name)), nil, &name[0])
		names[i] = gl.GoStr(&name[0])
	}
	return names
}

func (d *driver) findBlocks(p *Program) {
	names := resourceNames(p.id, gl.SHADER_STORAGE_BLOCK)
	if len(names) > maxBlocks {
		d.fail(fmt.Errorf("shader %s has %d storage blocks, and GL 4.3 promises %d", p.name, len(names), maxBlocks))
		return
	}
	for i, name := range names {
		gl.ShaderStorageBlockBinding(p.id, uint32(i), uint32(i))
		p.inputs = append(p.inputs, input{name: name, kind: storageInput, slot: int32(i)})
	}
}

var uniformKinds = map[int32]inputKind{
	gl.FLOAT: floatInput, gl.UNSIGNED_INT: uintInput,
	gl.SAMPLER_BUFFER: floatTextureInput, gl.UNSIGNED_INT_SAMPLER_BUFFER: uintTextureInput,
}

func (d *driver) findUniforms(p *Program) {
	var units int32
	for i, name := range resourceNames(p.id, gl.UNIFORM) {
		name = strings.TrimSuffix(name, hoistedSuffix)
		properties := [2]uint32{gl.TYPE, gl.LOCATION}
		var values [2]int32
		gl.GetProgramResourceiv(p.id, gl.UNIFORM, uint32(i), 2, &properties[0], 2, nil, &values[0])
		kind, known := uniformKinds[values[0]]
		if !known {
			d.fail(fmt.Errorf("uniform %s of shader %s is not a float, uint or buffer sampler", name, p.name))
			return
		}
		in := input{name: name, kind: kind, slot: values[1]}
		if kind == floatTextureInput || kind == uintTextureInput {
			gl.ProgramUniform1i(p.id, in.slot, units)
			in.slot = units
			units++
		}
		p.inputs = append(p.inputs, in)
	}
	if units > maxTextures {
		d.fail(fmt.Errorf("shader %s has %d samplers, and GL 4.3 promises %d", p.name, units, maxTextures))
	}
}
