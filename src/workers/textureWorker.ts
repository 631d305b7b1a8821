import { serve } from './protocol.js'
import { textureTasks } from './textureTasks.js'

serve(textureTasks)
