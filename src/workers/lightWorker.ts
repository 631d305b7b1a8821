import { lightTasks } from './lightTasks.js'
import { serve } from './protocol.js'

serve(lightTasks)
