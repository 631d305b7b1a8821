import { serve } from './protocol.js'
import { terrainTasks } from './terrainTasks.js'

serve(terrainTasks)
