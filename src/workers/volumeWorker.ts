import { serve } from './protocol.js'
import { volumeTasks } from './volumeTasks.js'

serve(volumeTasks)
