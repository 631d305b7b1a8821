import { compileTransfer } from '../../src/core/transfer.ts'
import { Picture } from '../../test/support/picture.ts'
import { SIDE } from '../frames.ts'
import '@kitware/vtk.js/Rendering/Profiles/Volume'
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray'
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData'
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction'
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction'
import vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer'
import vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow'
import vtkRenderWindowInteractor from '@kitware/vtk.js/Rendering/Core/RenderWindowInteractor'
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume'
import vtkVolumeMapper from '@kitware/vtk.js/Rendering/Core/VolumeMapper'
import vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow'

/** A volume of bytes in vtk.js, at one sample per voxel, in the same place and under the same camera as ours. */
export function openVtk({ dims, spacing, data }, stops, fov) {
  const longest = Math.max(...dims.map((size, axis) => size * spacing[axis]))
  const voxel = Math.min(...spacing) / longest
  const image = vtkImageData.newInstance()
  image.setDimensions(dims)
  image.setSpacing(spacing.map((size) => size / longest))
  image.setOrigin(dims.map((size, axis) => ((1 - size) * spacing[axis]) / longest / 2))
  image.getPointData().setScalars(vtkDataArray.newInstance({ values: data }))
  const mapper = vtkVolumeMapper.newInstance({
    sampleDistance: voxel,
    autoAdjustSampleDistances: false,
    maximumSamplesPerRay: 4000,
  })
  mapper.setInputData(image)

  const [colors, opacities] = [vtkColorTransferFunction.newInstance(), vtkPiecewiseFunction.newInstance()]
  const matterAt = compileTransfer(stops)
  for (let value = 0; value < 256; value++) {
    const [red, green, blue, extinction] = matterAt(value)
    colors.addRGBPoint(value, red, green, blue)
    opacities.addPoint(value, 1 - Math.exp(-extinction * voxel))
  }
  const volume = vtkVolume.newInstance()
  const property = volume.getProperty()
  volume.setMapper(mapper)
  property.setRGBTransferFunction(0, colors)
  property.setScalarOpacity(0, opacities)
  property.setScalarOpacityUnitDistance(0, voxel)
  property.setInterpolationTypeToLinear()

  const [window, renderer, view] = [vtkRenderWindow, vtkRenderer, vtkOpenGLRenderWindow].map((kind) =>
    kind.newInstance(),
  )
  window.addRenderer(renderer)
  window.addView(view)
  view.setSize(SIDE, SIDE)
  vtkRenderWindowInteractor.newInstance().setView(view)
  renderer.addVolume(volume)
  const camera = renderer.getActiveCamera()
  camera.setViewAngle((180 * fov) / Math.PI)
  return {
    pictureOf(position, samplesPerVoxel) {
      this.draw(position, false, samplesPerVoxel)
      return Picture.of(view.getCanvas())
    },
    draw(position, isShaded, samplesPerVoxel = 1) {
      // Its opacity table is for one sample distance, and is rebuilt only when the function changes.
      if (mapper.setSampleDistance(voxel / samplesPerVoxel)) opacities.modified()
      property.setShade(isShaded)
      camera.setPosition(...position)
      renderer.resetCameraClippingRange()
      renderer.updateLightsGeometryToFollowCamera()
      view.traverseAllPasses()
      const gl = view.getContext()
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4))
    },
    dispose: () => view.delete(),
  }
}
